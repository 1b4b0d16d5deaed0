from tests.service.conftest import cluster

__all__ = ["cluster"]
