// Tables and figures.

#import "style.typ": *

#let bar(length) = box(width: length * 100%, height: 5.5pt, fill: mid-blue)

#let cell(value) = if type(value) == str { words(value) } else { bar(value.bar) }

// Every heading has a line for its unit if any has, so that the headings stand level.
#let column-head(column, units) = {
  bold(column.heading.split(" ").map(part => if part.len() < 24 { box(part) } else { words(part) }).join([ ]))
  if units { linebreak() + text(fill: grey, box(column.unit + sym.zws)) }
}

#let table-row(row, span) = {
  if row.group != "" {
    (table.header(level: 2, table.cell(colspan: span, align: left, inset: (top: 7pt), bold(fill: blue, words(row.group)))),)
  }
  if row.strong { row.cells.map(value => table.cell(fill: tint, bold(cell(value)))) } else { row.cells.map(cell) }
}

#let result-table(it) = block(breakable: not it.whole, width: 100%, above: if it.caption == "" { 6pt } else { 15pt }, below: 15pt, {
  if it.caption != "" { caption("Table", it.caption) }
  block(spacing: 0pt, {
    set text(size: 8.5pt)
    set par(leading: 0.42em)
    set table.cell(breakable: false)
    let units = it.columns.any(column => column.unit != "")
    table(
      columns: it.columns.map(column => column.width * 1fr),
      align: (x, y) => (if it.columns.at(x).text { left } else { right }) + (if y == 0 { bottom } else { top }),
      inset: (x, y) => (left: (3 + it.columns.at(x).indent) * 1pt, right: 3pt, y: 3.5pt),
      stroke: (x, y) => (bottom: if y == 0 { 0.7pt + ink } else { 0.35pt + rule }),
      table.header(..it.columns.map(column => column-head(column, units)), table.hline(stroke: 0.7pt + ink)),
      ..it.rows.map(row => table-row(row, it.columns.len())).flatten(),
    )
  })
  footnote-to(it.note)
})

#let swatch(key) = box(width: if key.shape == "line" { 13pt } else { 7pt }, height: 5pt, place(horizon, {
  let colour = rgb(key.colour)
  if key.shape == "line" {
    line(length: 100%, stroke: (paint: colour, thickness: 1.3pt, dash: if key.dashed { (3pt, 2pt) }))
  } else if key.shape == "dot" {
    circle(radius: 2.6pt, fill: colour)
  } else {
    rect(width: 7pt, height: 7pt, fill: colour)
  }
}))

#let legend(keys) = if keys.len() > 0 {
  set par(leading: 0.6em)
  block(above: 6pt, text(size: 7.8pt, keys.map(key => box(swatch(key) + h(3pt) + words(key.text))).join(h(9pt, weak: true) + " ")))
}

// Labels are set over the SVG, each about its anchor.
#let drawing(it) = block(width: it.width * 1pt, height: it.height * 1pt, spacing: 0pt, {
  place(image(bytes(it.svg), format: "svg", width: it.width * 1pt, height: it.height * 1pt, alt: it.caption))
  for (x, y, string, anchor, colour, size) in it.labels {
    let (side, start) = (left: (left, 0), center: (center, 150), right: (right, 300)).at(anchor)
    place(dx: (x - start) * 1pt, dy: (y - 0.33 * size) * 1pt, block(
      width: 300pt,
      align(side, text(size: size * 1pt, fill: rgb(colour), string)),
    ))
  }
})

// The figures of page 1 have no number.
#let result-figure(it) = block(breakable: false, width: 100%, spacing: 15pt, {
  caption(if it.at("numbered", default: true) { "Figure" }, it.caption)
  drawing(it)
  legend(it.legend)
  footnote-to(it.note)
})
