"""The wave method: a split-step parabolic equation (Levy, Parabolic Equation Methods, IEE 2000). It traces no rays.

With exp(+jωt) the field is u exp(−jkx)/√x. Each step diffracts u in its spectrum of heights, and refracts it in place.
"""

from .loss import wave_coverage, wave_loss

__all__ = ["wave_coverage", "wave_loss"]
