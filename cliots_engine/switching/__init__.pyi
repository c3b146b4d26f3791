from .filter import SwitchingFilter as SwitchingFilter
from .filter import filter_switching as filter_switching
from .fit import SwitchingFit as SwitchingFit
from .fit import fit_switching as fit_switching
from .health import SwitchingHealth as SwitchingHealth
from .model import SwitchingModel as SwitchingModel
from .parameters import SwitchingParameters as SwitchingParameters
