# BrightWind's demo mast (MIT licence), with NASA's MERRA-2 series as the long-term reference.
# `make demo-mast` fetches the files and runs this config.
output: ../reports
sites:
  - name: demo-mast
    data: [../downloads/demo_mast/demo_data.csv]
    cleaning: {log: ../downloads/demo_mast/demo_cleaning_file.csv}
    reference: {data: [../downloads/demo_mast/MERRA-2_NE_2000-01-01_2017-06-30.csv]}
turbines:
  - {name: V112, catalogue: V112/3000, hub_heights: [80, 100]}
  - {name: V90, catalogue: V90/3000, hub_heights: [80, 100]}
  - {name: E-82, catalogue: E-82/2300, hub_heights: [80, 100]}
  - {name: E-115, catalogue: E-115/3000, hub_heights: [80, 100]}
  - {name: N117, catalogue: N117/2400, hub_heights: [80, 100]}
