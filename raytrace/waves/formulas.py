"""The formulas of a plane interface, shared by the calculator and both engines.

Time goes as exp(+jωt), and wavenumbers are over k0. Each polarization is described by its field along
the face and across the plane of incidence: E for TE, H for TM. The two then obey the same formulas, with
a weight `w` that is μ for TE and ε for TM. The reflection coefficient `r` is ρ_TE, or −ρ_TM.

All are free of branches, so that they work on numbers and arrays alike.
"""

from .._kernel import Numbers, abs2, complex_exp, complex_sqrt, inline_kernel, kernel


@inline_kernel
def normal_wavenumber(square: Numbers, mu: Numbers) -> Numbers:
    """k_n of the wave that leaves an interface, from its square εμ − q².

    It is the root that decays (Im k_n < 0) or, where neither does, the one that carries power away.
    """
    k = complex_sqrt(square)
    arrives = (k.imag > 0) | ((k.imag == 0) & (k.real * mu.real < 0))
    return k * (1.0 - 2.0 * arrives)


@inline_kernel
def square_beyond(k1: Numbers, square1: Numbers, square2: Numbers) -> Numbers:
    """k_n² in a second medium, from k_n in the first and the εμ of both. Unlike εμ − q² it is exact at grazing.

    The imaginary part is the second medium's own. By subtraction it would be a rounding error in a lossless one,
    and its sign would choose the root.
    """
    return (k1 * k1).real + (square2.real - square1.real) + 1j * square2.imag


@inline_kernel
def amplitudes(k: Numbers, w: Numbers, u: Numbers, v: Numbers) -> tuple[Numbers, Numbers]:
    """Reflection and transmission at a face behind which the two tangential fields are (u, v).

    Behind a bare interface (u, v) is (w, k) of the second medium. The transmission is the factor by which
    (u, v) must be multiplied for a unit incident wave.
    """
    total = k * u + w * v
    inverse = total.conjugate() * (1.0 / abs2(total))
    return (k * u - w * v) * inverse, 2.0 * k * inverse


@inline_kernel
def flux(k: Numbers, w: Numbers) -> Numbers:
    """The power through the face, Re(u v*), of the wave whose fields are (u, v) = (w, k)."""
    return k.real * w.real + k.imag * w.imag


@inline_kernel
def flux_ratio(k1: Numbers, w1: Numbers, k2: Numbers, w2: Numbers) -> Numbers:
    """The transmittance over the squared transmission of `amplitudes`."""
    return abs(flux(k2, w2) * abs2(w1) / flux(k1, w1))


@kernel
def layer_phases(k: Numbers, depth: Numbers) -> tuple[Numbers, Numbers, Numbers]:
    """exp(−jδ), and cos δ and j sin δ / k each multiplied by it, for δ = k × depth, with depth = k0 d.

    The factor keeps a thick metal from overflowing, and a series covers k = 0.
    """
    delta = k * depth
    passage = complex_exp(-1j * delta)
    cosine = 0.5 + 0.5 * passage * passage
    thin = abs2(delta) < 1e-6
    series = 1j * depth * passage * (1.0 - delta * delta / 6.0)
    return passage, cosine, thin * series + (1.0 - thin) * (1.0 - cosine) / (k + thin)


@inline_kernel
def through_layer(
    u: Numbers, v: Numbers, k: Numbers, w: Numbers, cosine: Numbers, sine: Numbers
) -> tuple[Numbers, Numbers]:
    """The tangential fields at the front of a layer from those at its back, by its characteristic matrix."""
    return cosine * u + w * (sine * v), cosine * v + (k * k / w) * (sine * u)


@kernel
def lateral_shift(q: Numbers, k1: Numbers, w1: Numbers, k2: Numbers, w2: Numbers) -> Numbers:
    """The Goos-Hänchen shift along a bare face, times k0: the slope of the phase of r against q."""
    slope = 2.0 * q * w1 * w2 * (k1 * k1 - k2 * k2) / (k1 * k2 * ((w2 * k1) ** 2 - (w1 * k2) ** 2))
    return slope.imag
