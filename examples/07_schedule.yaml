# trundle run examples/07_schedule.yaml --home my-home --clock "mon 08:58"
mission: schedule
description: Clean on weekday mornings, and go on with a job that a power cut interrupted.
tree:
  repeat: forever
  do:
    sequence:
      - when:
          or:
            - time_is: {days: mon-fri, after: "09:00", before: "09:02"}
            - job_is_unfinished
        do: {optional: {use: clean-home}}
      - wait: 1 min
