"""The records that the kernels work on. All of a trace's state is in one `Job`, so it can pause anywhere."""

from .._kernel import Int16, Int32, Table, record
from ..geometry.boundary_map import Piece, Spoke, Vertex
from ..geometry.tree import Node
from ..media.base import FieldFunction

NONE = -1  # no piece, vertex, spoke, name or parent

# What fills a region.
UNIFORM, GRADED, CONDUCTOR, ABSORBING = range(4)
# What a surface does.
STOP, DETECT, PASS, MIRROR, POLARIZE, RETARD, SPLIT, FOCUS, FOCUS_BACK = range(9)
# What a row is: the end of a segment, inside the bounds or at them; a further arrival at the same place; a point on
# the way; the place nearest the target; or the start of a flight that heads away from the target.
END, ESCAPE, ALSO, POINT, NEAR, BEHIND = range(6)
# Which rows are stored: none; arrivals at named objects; escapes too; or the end of every segment too.
KEEP_TOTALS, KEEP_HITS, KEEP_ESCAPES, KEEP_TREE = range(4)
# How a stretch of flight ends.
UNDER_WAY, AT_PIECE, AT_VERTEX, AT_BOUNDS, SPENT = range(5)
# What stops a trace.
NO_FAULT, INDEX_UNDEFINED, INDEX_AMPLIFIES, NO_WAVE_AT_SOURCE = range(4)


@record
class Launch:
    """A ray as its source gives it."""

    x: float
    z: float
    dx: float
    dy: float
    dz: float
    angle: float
    light: int  # its entry in `Job.lights`


@record
class Light:
    """What the rays of one source and one colour share."""

    power: float
    s1: float  # Stokes parameters over S0
    s2: float
    s3: float
    frequency: float
    colour: int  # the row of `Job.optics`


@record
class RayState:
    """A ray on its way."""

    x: float
    y: float
    z: float
    dx: float  # the unit vector along which power flows
    dy: float
    dz: float
    length: float
    optical: float
    group: float  # c times the group delay
    tau: float  # ∫dl/n
    te: float  # shares of the launched power
    tm: float
    j00: complex  # the Jones matrix: its first row gives TE
    j01: complex
    j10: complex
    j11: complex
    branch: int  # a hash of the faces met and what happened at each
    px: float  # Re k/k0
    py: float
    pz: float
    decay: float  # these four are what a metre of straight flight adds: to −ln(power), and to the sums above
    optical_rate: float
    group_rate: float
    tau_rate: float
    lost: float  # the share absorbed since it entered this medium
    region: int
    piece: int  # the piece that it last left, and the side of it (+1 left, −1 right)
    side: int
    vertex: int  # the vertex that it last left
    spoke: int  # the last spoke there that it met, while it may still meet more
    turn: int  # +1 if a vertex or face that it grazes is on its left, and −1 if on its right
    parent: int  # the row of the segment before
    reflections: int
    transmissions: int


@record
class Rows:
    """Stored states of rays, as columns. Those from `y` on start as zeros, and cost no memory until written."""

    x: Table[float]
    z: Table[float]
    dx: Table[float]
    dz: Table[float]
    length: Table[float]
    optical: Table[float]
    group: Table[float]
    te: Table[float]
    tm: Table[float]
    j00: Table[complex]
    j11: Table[complex]
    name: Table[Int32]
    region: Table[Int32]
    reflections: Table[Int32]
    transmissions: Table[Int32]
    ray: Table[Int16]  # within its batch
    kind: Table[Int16]
    y: Table[float]  # these four are for rays that leave the plane, or whose TE and TM have mixed
    dy: Table[float]
    j01: Table[complex]
    j10: Table[complex]
    tau: Table[float]  # these three are kept only with the whole tree
    branch: Table[int]
    parent: Table[int]


@record
class Optics:
    """A uniform medium at one frequency."""

    eps: complex
    mu: complex
    group: float  # the group index


@record
class Space:
    """A region and what fills it. The fields from `function` on are for a graded medium (see `media.base.Field`)."""

    kind: int
    material: int  # the same for equal media: the column of `Job.optics`
    name: int
    all_through: bool  # its faces reflect only totally
    function: FieldFunction
    parameters: Table[float]
    breaks: Table[float]
    uniform: Table[float]
    layers: int
    width: float  # of its part inside the bounds
    height: float
    longest_x: float
    longest_z: float
    jump: float  # a step that misses n² by more than this has passed something that it did not see


@record
class Element:
    """A surface. `value` is a retardance in radians, a transmittance, or 1/f."""

    action: int
    name: int
    value: float
    axis: float  # radians
    middle_x: float
    middle_z: float
    band_from: float  # wavelengths, as in `Surface.band`
    band_to: float


@record
class Film:
    """One layer of a coating."""

    material: int
    thickness: float


@record
class Visit:
    """A node that a search has yet to look at, and where the ray enters and leaves its box."""

    node: int
    enter: float
    leave: float


@record
class Job:
    """A scene, a batch of rays, and how far the trace of them has got."""

    # The scene.
    pieces: Table[Piece]
    vertices: Table[Vertex]
    spokes: Table[Spoke]
    nodes: Table[Node]
    surfaces: Table[int]
    elements: Table[Element]
    films: Table[Film]
    spaces: Table[Space]
    optics: Table[Optics]
    materials: int
    regions: int
    xmin: float
    zmin: float
    xmax: float
    zmax: float
    depth: float
    curvature: float
    rounding: float
    snap: float
    # The options.
    min_power: float
    max_events: int
    rtol: float
    first_turn: float  # the change of p in a flight's first step
    keep: int
    beam_shift: bool
    keep_points: bool
    aiming: bool
    target_x: float
    target_z: float
    # The batch, and the launched ray whose tree is being followed.
    launches: Table[Launch]
    lights: Table[Light]
    count: int
    launched: int
    light: int
    power: float
    first_optics: int
    first_region: int
    frequency: float
    wavenumber: float
    events: int
    steps: int
    cut_short: bool
    # Its branches. `order` starts with a heap of the waiting ones' places in the pool; free places follow.
    pool: Table[RayState]
    order: Table[int]
    waiting: int
    current: int
    pool_room: int
    flying: bool
    # The flight under way, and where it ends.
    layer: int
    pinned: bool
    step: float
    coasted: int
    mismatch: float
    approaching: bool
    hit_piece: int
    hit_side: int
    hit_vertex: int
    back_x: float  # from the vertex toward where the ray came from
    back_z: float
    # The step under way.
    straight: bool
    span: float
    curve: Table[float]
    swerve_x: float  # bounds on the second derivatives of x and z, and on the first of both
    swerve_z: float
    pace: float
    # Scratch space.
    stages: Table[float]
    stack: Table[Visit]
    found: Table[int]
    wall: Table[Piece]
    # What has come out.
    rows: Table[Rows]  # only one
    row_count: int
    row_base: int
    row_room: int
    nameless: bool  # whether the last row is the ray as it is now, and has no name yet
    totals: Table[float]  # TE and TM power for each name
    detected: float
    absorbed: float
    escaped: float
    truncated: float
    hits: int
    work: int
    allowance: int
    # What went wrong.
    over_budget: int
    strays: int
    thin_region: int
    jumps: int
    jump_x: float
    jump_z: float
    fault: int
    fault_x: float
    fault_z: float
    fault_region: int
