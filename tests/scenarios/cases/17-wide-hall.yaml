scenario: the map keeps growing in a hall wider than the lidar reaches
world: ../hall.yaml
tree:
  optional: {timeout: 2 min, do: explore}
expect:
  mapped_m2: ">= 250"    # standing still shows 110
  distance_m: ">= 15 m"
  collisions: 0
