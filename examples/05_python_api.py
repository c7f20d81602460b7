"""Run a mission from Python, and step one tick by tick."""

import trundle

report = trundle.start("go-to", settings={"x": "-1 m"}, seed=3).finish()
print(report["status"], f"after {report['truth']['distance_m']:.1f} m")

with trundle.start("map-home", world="random", seed=1) as run:
    while run.tick() is None:
        if run.robot.pose.distance_to((0, 0)) > 1:
            print(f"1 m out after {run.robot.time:.0f} s, during {run.activity}")
            run.cancel("seen enough")
print(run.outcome.status)
