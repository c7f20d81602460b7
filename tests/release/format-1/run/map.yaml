image: map.pgm
mode: trinary
resolution: 0.02
origin: [-3.86, -1.2, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
