# The worked examples of the source papers. docs/validation.md sets each printed value beside windpipe's.
#   windpipe run configs/textbook.yaml
output: ../reports

sites:
  # Birzeit's Example 6.9: mean 7.0 m/s and 400 W/m², in wind.parquet. It names no height, so 50 m stands in.
  - name: example-6-9
    data: [../data/example-6-9-hours.csv]
    height: 50
    air_density: 1.225
    turbines: [Example 6.7, constant-cp, variable-speed, fixed-speed]

  # Example 6.10: 7.55 m/s and 504 W/m² at 50 m.
  - name: example-6-10
    weibull: {mean: 6, k: 2}
    height: 10
    shear: {law: power, alpha: 0.142857142857}   # one seventh
    air_density: 1.225
    turbines: [constant-cp]

  # Example 6.11: 6.39 m/s, 304.5 W/m² and a gross 1,448 MWh.
  - name: example-6-11
    weibull: {mean: 5, k: 2}
    height: 10
    shear: {law: log, roughness_class: 1}
    air_density: 1.225
    turbines: [NM48]

  # Johnson's MOD-2: a capacity factor of 0.318 and a gross 6,975 MWh. The most energy comes at a rated speed of
  # 14.1 m/s, which he reads off a plot as 14.4.
  - name: mod-2
    weibull: {c: 9, k: 2.3}
    height: 50
    air_density: 1.225
    turbines: [MOD-2]

turbines:
  - name: MOD-2
    model: johnson
    rated_power_kw: 2500
    cut_in: 6.2
    rated_speed: 12.4
    cut_out: 24.8
    rotor_diameter: 91.5
    hub_heights: [50]
    design: {rotor_rpm: 17.5, generator_rpm: 1800, blades: 2}   # the rest of the sizing names the keys that it needs

  - {name: NM48, model: overall_efficiency, efficiency: 0.30, rated_power_kw: 750, rotor_diameter: 48, hub_heights: [50]}

  # 26.7 rpm, a gear ratio of 67 and an overall efficiency of 0.284, in design.parquet.
  - name: Example 6.7
    model: constant_cp
    rated_power_kw: 600
    rated_speed: 14
    rotor_diameter: 40
    hub_heights: [50]
    design: {tip_speed_ratio: 4, generator_rpm: 1800}

  # Turbines defined by physics. Their figures are illustrative, and belong to no real machine.
  - {name: constant-cp, model: constant_cp, cp: 0.40, rated_power_kw: 750, rotor_diameter: 48, cut_in: 3, cut_out: 25,
     hub_heights: [50]}

  - name: variable-speed
    model: rotor
    cp_curve: &rotor {2: 0.02, 3: 0.10, 4: 0.23, 5: 0.35, 6: 0.43, 7: 0.46, 8: 0.45, 9: 0.41, 10: 0.34, 12: 0.16, 13.5: 0}
    rated_power_kw: 750
    rotor_diameter: 48
    cut_out: 25
    hub_heights: [50]
    design:
      generator_rpm: 1800
      blades: 3
      low_speed_shaft_length: 2.5
      high_speed_shaft_length: 1.0
      rotor_inertia: 900000
      generator_inertia: 30
      target_power_kw: 1000

  - {name: fixed-speed, model: rotor, cp_curve: *rotor, rotor_rpm: 27, rated_power_kw: 750, rotor_diameter: 48,
     cut_out: 25, hub_heights: [50]}
