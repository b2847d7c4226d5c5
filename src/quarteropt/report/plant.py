"""What the pumps and the hot water are taken to be, in English for `check`."""

from quarteropt.config.schema import Config
from quarteropt.report.wording import words_in


def pump_sentences(config: Config) -> list[str]:
    return words_in("en").lines("pumps", config)


def hot_water_sentence(config: Config) -> str:
    return words_in("en").hot_water(config)
