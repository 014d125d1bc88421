"""Hooke's law for a transversely isotropic rock, by its compliance in Voigt's notation."""
import numpy as np


def compliance(dip, youngs_modulus, poissons_ratio, youngs_modulus_along=None, poissons_ratio_along=None,
               shear_modulus_across=None):
    """The normal strains along x, y and z for a unit stress along each, with the bedding tilted towards x."""
    along = youngs_modulus_along or youngs_modulus
    within = poissons_ratio if poissons_ratio_along is None else poissons_ratio_along
    shear = shear_modulus_across or along * youngs_modulus / (youngs_modulus
                                                              + (1 + 2 * poissons_ratio) * along)
    own = np.diag([1 / along, 1 / along, 1 / youngs_modulus, 1 / shear, 1 / shear, 2 * (1 + within) / along])
    own[0, 1] = own[1, 0] = -within / along
    own[:2, 2] = own[2, :2] = -poissons_ratio / youngs_modulus
    sine, cosine = np.sin(np.radians(dip)), np.cos(np.radians(dip))
    stresses = np.array([[x * x, y * y, z * z, y * z, x * z, x * y]
                         for x, y, z in [(cosine, 0, sine), (0, 1, 0), (-sine, 0, cosine)]])
    return stresses @ own @ stresses.T


def along_the_axis(dip, **constants):
    """Young's modulus, and the mean of the two Poisson's ratios, under load along z."""
    x, y, z = compliance(dip, **constants)[2]
    return 1 / z, -(x + y) / 2 / z
