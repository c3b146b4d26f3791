"""The economies of the OECD's key indicators, each of which is an index by its name."""

from typing import NamedTuple


class Economy(NamedTuple):
    """`aliases` are separated by spaces. `committee` names a shipped list of recessions."""

    code: str
    title: str
    aliases: str
    committee: str | None = None

    @property
    def name(self) -> str:
        """The name of its index."""
        return self.title.lower().replace(" ", "-")


ECONOMIES = (
    Economy("ARG", "Argentina", "ar"),
    Economy("AUS", "Australia", "au"),
    Economy("AUT", "Austria", "at"),
    Economy("BEL", "Belgium", "be"),
    Economy("BRA", "Brazil", "br"),
    Economy("CAN", "Canada", "ca"),
    Economy("CHE", "Switzerland", "ch"),
    Economy("CHL", "Chile", "cl"),
    Economy("CHN", "China", "cn"),
    Economy("COL", "Colombia", "co"),
    Economy("CRI", "Costa Rica", "cr"),
    Economy("CZE", "Czechia", "cz czech-republic"),
    Economy("DEU", "Germany", "de"),
    Economy("DNK", "Denmark", "dk"),
    Economy("ESP", "Spain", "es"),
    Economy("EST", "Estonia", "ee"),
    Economy("FIN", "Finland", "fi"),
    Economy("FRA", "France", "fr"),
    Economy("GBR", "United Kingdom", "gb uk britain"),
    Economy("GRC", "Greece", "gr"),
    Economy("HRV", "Croatia", "hr"),
    Economy("HUN", "Hungary", "hu"),
    Economy("IDN", "Indonesia", "id"),
    Economy("IND", "India", "in"),
    Economy("IRL", "Ireland", "ie"),
    Economy("ISL", "Iceland", "is"),
    Economy("ISR", "Israel", "il"),
    Economy("ITA", "Italy", "it"),
    Economy("JPN", "Japan", "jp"),
    Economy("KOR", "Korea", "kr south-korea"),
    Economy("LTU", "Lithuania", "lt"),
    Economy("LUX", "Luxembourg", "lu"),
    Economy("LVA", "Latvia", "lv"),
    Economy("MEX", "Mexico", "mx"),
    Economy("NLD", "Netherlands", "nl"),
    Economy("NOR", "Norway", "no"),
    Economy("NZL", "New Zealand", "nz"),
    Economy("POL", "Poland", "pl"),
    Economy("PRT", "Portugal", "pt"),
    Economy("RUS", "Russia", "ru"),
    Economy("SAU", "Saudi Arabia", "sa"),
    Economy("SVK", "Slovakia", "sk slovak-republic"),
    Economy("SVN", "Slovenia", "si"),
    Economy("SWE", "Sweden", "se"),
    Economy("TUR", "Turkiye", "tr turkey"),
    Economy("USA", "United States", "", "nber"),
    Economy("ZAF", "South Africa", "za"),
)
ECONOMY_NAMES = {
    name: economy
    for economy in ECONOMIES
    for name in (economy.name, economy.code.lower(), *economy.aliases.split())
}


def find_economy(name: str) -> Economy | None:
    """Find an economy by its name or its ISO code, in any letter case."""
    return ECONOMY_NAMES.get("-".join(name.lower().replace("ü", "u").split()))
