"""The database. It keeps text and knows nothing of what a study means."""

from service.store.database import Database
from service.store.interviews import Interviews, StoredInterview
from service.store.jobs import PLANS, Jobs, Lease
from service.store.shared import Shared
from service.store.studies import Studies

__all__ = ["PLANS", "Database", "Interviews", "Jobs", "Lease", "Shared", "StoredInterview", "Studies"]
