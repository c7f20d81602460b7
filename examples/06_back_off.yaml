mission: back-off
tree: {undock: 50 cm}
