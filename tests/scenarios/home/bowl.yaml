home: a room with a bowl
keep_out: [{name: bowl, at: [-2, 0.5], circle: 30 cm}]
