// Sets the blocks of blocks.py. They arrive as JSON, and no string in them is ever evaluated.

#import "style.typ": *
#import "exhibits.typ": result-figure, result-table
#import "front.typ"

#let report = json(bytes(sys.inputs.report))
#let (width, height) = (a4: (210mm, 297mm), letter: (8.5in, 11in)).at(report.paper)
#let (head, foot) = (62pt, 58pt)

#set document(
  title: report.title + ": " + report.subject,
  author: if report.author == none { () } else { report.author },
  date: none,
)
#set text(font: "Source Sans Pro", size: 9.5pt, fill: ink, lang: "en", region: "GB", number-width: "tabular")
#set par(leading: 0.62em, spacing: 1em)

#let clipped(string, length) = {
  let letters = string.clusters()
  if letters.len() <= length { string } else { letters.slice(0, length - 1).join() + "…" }
}

#set page(
  width: width,
  height: height,
  margin: (x: (width - measure-width) / 2, top: head, bottom: foot),
  background: context if here().page() == 1 { place(top, rect(width: 100%, height: 9pt, fill: blue)) },
  header: context if here().page() > 1 {
    set text(size: 8pt, fill: grey)
    bold(clipped(report.subject, 40))
    h(1fr)
    if report.marks.len() > 0 { bold(fill: amber, report.marks.join(" · ")) } else { clipped(report.title, 50) }
  },
  footer: context text(size: 8pt, fill: grey, report.maker + h(1fr) + counter(page).display("1 of 1", both: true)),
)

#show heading.where(level: 1): it => block(sticky: true, width: 100%, above: 26pt, below: 11pt, {
  set text(size: 15pt, weight: "semibold")
  if it.numbering != none { text(fill: blue, counter(heading).display()) + h(0.6em) }
  it.body
  v(7pt, weak: true)
  line(length: 100%, stroke: 0.7pt + blue)
})
#show heading.where(level: 2): it => block(sticky: true, above: 18pt, below: 8pt, bold(size: 11pt, it.body))

#let terms(it) = {
  set text(size: 8.5pt)
  set par(leading: 0.52em, spacing: 0.85em)
  if it.columns == 1 {
    block(above: 7pt, grid(
      columns: (88pt, 1fr),
      column-gutter: 8pt,
      inset: (y: 4.5pt),
      stroke: (top: 0.35pt + rule),
      ..it.entries.map(((term, texts)) => (bold(words(term)), texts.map(string => par(prose(string))).join())
        .map(grid.cell.with(breakable: texts.len() > 4))).flatten(),
    ))
  } else {
    let entries = it.entries.map(((term, texts)) => bold(term) + h(0.5em) + prose(texts.join(" ")))
    grid(columns: (1fr, 1fr), column-gutter: 18pt, row-gutter: 8pt, ..entries.map(grid.cell.with(breakable: false)))
  }
}

#let set-block(it) = {
  let all(blocks) = blocks.map(set-block).join()
  let kind = it.kind
  if kind == "table" { result-table(it) }
  else if kind == "figure" { result-figure(it) }
  else if kind == "paragraph" { block(sticky: true, par(prose(it.text))) }
  else if kind == "small-print" { footnote-to(it.text) }
  else if kind == "heading" { heading(level: it.level, numbering: if it.level == 1 { "1" }, it.text) }
  else if kind == "label" { block(sticky: true, above: 15pt, below: 6pt, bold(size: 11pt, words(it.text))) }
  else if kind == "terms" { terms(it) }
  else if kind == "beside" {
    block(breakable: false, spacing: 15pt, grid(columns: (1fr, 1fr), column-gutter: 18pt, ..it.blocks.map(set-block)))
  }
  else if kind == "first-page" {
    context {
      let fits(blocks) = measure(all(blocks), width: measure-width).height < height - head - foot
      let chosen = it.choices.find(fits)
      if chosen == none { all(it.choices.last()) } else { all(chosen) + pagebreak(weak: true) }
    }
  }
  else if kind == "title" { front.title(it, report) }
  else if kind == "contents" { front.contents() }
  else { dictionary(front).at(kind)(it) }
}

#for it in report.blocks { set-block(it) }
