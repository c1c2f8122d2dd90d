from tests.importers.ices.conftest import imported, published, refusal

__all__ = ["imported", "published", "refusal"]
