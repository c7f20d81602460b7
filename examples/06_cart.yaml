robot: cart
body: {radius: 12 cm, head_width: 10 cm}
drive:
  kind: differential
  track: 18 cm
  wheel_diameter: 6 cm
  counts_per_turn: 400
  max_speed: 0.4 m/s
  acceleration: 1 m/s2
battery: {cleaning: 1 h, driving: 1 h, standing: 5 h, charging: 1 h}
sensors: []
