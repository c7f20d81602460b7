mission: end-the-job
description: Go back to the dock if there is one to go to, and close the job.
tree:
  sequence:
    - {when: has_dock, do: {use: return-to-dock}}
    - finish_job
