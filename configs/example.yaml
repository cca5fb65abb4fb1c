# The bundled example. The mast, its reference and one power curve are synthetic: see ../data/README.md.
#   windpipe run configs/example.yaml
output: ../reports

sites:
  # A year of ten-minute data. Columns, heights and booms are read from the file; faults are found and removed; shear
  # and air density are measured.
  - name: synthetic-mast
    data: [../data/synthetic-mast.csv.gz]
    reference: {data: [../data/synthetic-reference.csv.gz]}   # twelve years, for the long-term wind

  # Hours a year at each wind speed, from a textbook example. It names no height or terrain, so these stand in.
  - name: histogram
    data: [../data/example-6-9-hours.csv]
    height: 50
    shear: {law: log, roughness: 0.03}
    air_density: 1.225

turbines:
  # `windpipe turbines` searches the catalogue.
  - {name: V112, catalogue: V112/3000, hub_heights: [94, 119]}
  - {name: N117, catalogue: N117/2400, hub_heights: [91]}
  - {name: E-82, catalogue: E-82/2300, hub_heights: [78, 98]}
  - name: Synthetic 2.5 MW
    power_curve: ../data/synthetic-power-curve.csv
    rotor_diameter: 100
    regulation: pitch
    hub_heights: [80]
