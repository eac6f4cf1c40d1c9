from xlsolub.reading.sources.spreadsheets import MW_NAME, TABLE_NAME

__all__ = ["MW_NAME", "TABLE_NAME"]
