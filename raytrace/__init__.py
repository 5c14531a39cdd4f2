from ._constants import EARTH_RADIUS
from .engine.result import trace
from .errors import *
from .geometry.curves import Arc, Conic
from .geometry.shapes import *
from .media.air import *
from .media.uniform import *
from .media.fiber import *
from .media.graded import *
from .media.profile import *
from .media.layers import *
from .media.water import *
from .media.ionosphere import *
from .scene.objects import *
from .scene.sources import *
from .scene.scene import *
from . import waves
