from xlsolub.reading.language.spelling import key

__all__ = ["key"]
