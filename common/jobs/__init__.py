"""Long work, done by a worker while its user watches a progress page.

A job is a module-level function `work(job: Running, **arguments) -> Done`. If its worker is killed, it is
called again from the top, so it makes each write through `job.once`.
"""

from common.jobs.running import Done, File, Running, start_job
from common.jobs.sweeps import sweep

__all__ = ["Done", "File", "Running", "start_job", "sweep"]
