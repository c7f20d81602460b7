scenario: the map keeps growing in a hall wider than the lidar reaches
world: ../hall.yaml
tree:
  optional: {timeout: 2 min, do: explore}
expect:
  mapped_m2: ">= 350"    # standing still shows 110
  distance_m: ">= 20 m"
  collisions: 0
