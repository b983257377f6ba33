import numpy as np

from radhaz.physics.quadrature import NODES, WEIGHTS


def test_the_tabulated_rule_is_gauss_and_legendres():
    np.testing.assert_allclose([NODES, WEIGHTS], np.polynomial.legendre.leggauss(48), rtol=1e-12)
