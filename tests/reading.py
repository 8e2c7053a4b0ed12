from engine.importing import Account, Answers, read_observations
from engine.support.progress import silent


def observations(table, expected, progress=silent, **answers):
    listed = {
        key: tuple(each if each is None else str(each) for each in answers.pop(key, None) or ())
        for key in ("columns", "events")
    }
    return read_observations(Account(table), expected, Answers(**listed, **answers), progress)
