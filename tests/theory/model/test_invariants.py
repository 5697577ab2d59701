"""Operators against explicit components, and against the identities of the groups."""

from functools import reduce
from itertools import permutations
from math import factorial

import numpy as np
import pytest
from numpy import einsum, trace

from catalogue.theory.model import hermitian
from catalogue.theory.model.basis import Basis
from catalogue.theory.model.operators import operator_reader
from catalogue.theory.model.representations import representation
from catalogue.theory.tensors.simplification import parity
from catalogue.theory.tensors.tensor import Ring
from catalogue.theory.tensors.terms import DELTA, EPSILON, GAMMAS, LEVI, MATRIX, Hand

MODEL = """
[fields]
B = { kind = "gauge", group = "U(1)", coupling = "gY", strength = "FB" }
W = { kind = "gauge", group = "SU(2)", coupling = "g2", strength = "FW" }
R = { kind = "gauge", group = "SU(2)", coupling = "gR", strength = "FR" }
G = { kind = "gauge", group = "SU(3)", coupling = "g3", strength = "FG" }
U = { kind = "gauge", group = "SU(N)", coupling = "g", strength = "FU" }
H = { kind = "complex scalar", representations = { W = 2 } }
K = { kind = "complex scalar", representations = { W = 2 } }
Q = { kind = "complex scalar", representations = { W = 4 } }
V = { kind = "complex scalar", representations = { W = 5 } }
Delta = { kind = "complex scalar", representations = { W = 3 } }
Right = { kind = "complex scalar", representations = { R = 3 } }
Phi = { kind = "complex scalar", representations = { W = 2, R = "2bar" } }
u = { kind = "complex scalar", representations = { G = 3 } }
v = { kind = "complex scalar", representations = { G = 3 } }
P = { kind = "complex scalar", representations = { G = "3bar" } }
X = { kind = "complex scalar", representations = { G = 6 } }
A = { kind = "complex scalar", representations = { G = "antisymmetric" } }
C = { kind = "complex scalar", representations = { G = "antisymmetric bar" } }
O = { kind = "complex scalar", representations = { G = 8 } }
Z = { kind = "real scalar", representations = { U = "adjoint" } }
s = { kind = "complex scalar", representations = { U = "symmetric" } }
t = { kind = "complex scalar", representations = { U = "antisymmetric" } }
a = { kind = "complex scalar", flavours = 3 }
b = { kind = "complex scalar", flavours = 2 }
psi = { kind = "dirac fermion" }
chi = { kind = "dirac fermion" }
[couplings]
Y = { kind = "complex", flavours = [3, 2] }
"""
RNG = np.random.default_rng(1)


def noise(*shape):
    return RNG.normal(size=shape) + 1j * RNG.normal(size=shape)


def symmetrised(array, sign=1):
    orders = permutations(range(array.ndim))
    total = sum(array.transpose(order) * (parity(order) if sign < 0 else 1) for order in orders)
    return total / factorial(array.ndim)


def levi(size):
    array = np.zeros((size,) * size)
    array[*range(size)] = factorial(size)
    return symmetrised(array, -1)


def generators(size):
    """The generalised Gell-Mann matrices, halved."""
    unit, found = np.eye(size), []
    for j in range(1, size):
        for i in range(j):
            step = np.outer(unit[i], unit[j])
            found += [step + step.T, 1j * (step.T - step)]
        found.append(np.diag([1] * j + [-j] + [0] * (size - j - 1)) * (2 / j / (j + 1)) ** 0.5)
    return np.array(found) / 2


def dagger(matrix):
    return matrix.conj().T


def strength(count):
    array = RNG.normal(size=(4, 4, count))
    return array - array.transpose(1, 0, 2)


TW, TG, E2, E3 = generators(2), generators(3), levi(2), levi(3)
f = -2j * (einsum("aij,bjk,cki->abc", TG, TG, TG) - einsum("bij,ajk,cki->abc", TG, TG, TG))
d = 2 * (einsum("aij,bjk,cki->abc", TG, TG, TG) + einsum("bij,ajk,cki->abc", TG, TG, TG))
H, K, u, v, P, a, b, Y = *noise(2, 2), *noise(4, 3), noise(2), noise(3, 2)
Phi, Q, X = noise(2, 2), symmetrised(noise(2, 2, 2)), symmetrised(noise(3, 3))
A, C = symmetrised(noise(3, 3), -1), symmetrised(noise(3, 3), -1)
octet, triplet, psi, chi = noise(8), noise(3), noise(4), noise(4)
OCTET, Delta, Right = einsum("a,aij", octet, TG), *einsum("na,aij->nij", [triplet, noise(3)], TW)

# Every Lorentz index is an upper one.
METRIC, LEVI_UP = np.diag([1, -1, -1, -1]), levi(4)
FB, FW = strength(1)[..., 0], strength(3)
DUAL = einsum("mnrs,ra,sb,ab->mn", LEVI_UP, METRIC, METRIC, FB) / 2
GAMMA = np.array([np.kron(2 * TW[0], np.eye(2)), *(np.kron(E2, 2 * own) for own in TW)])
FIVE, CHARGE = 1j * reduce(np.matmul, GAMMA), 1j * GAMMA[2] @ GAMMA[0]
HANDS = dict(
    zip(Hand, [np.eye(4), FIVE, (np.eye(4) - FIVE) / 2, (np.eye(4) + FIVE) / 2], strict=True)
)
SIGMA_F = einsum("mij,njk,mn->ik", GAMMA, GAMMA, METRIC @ FB @ METRIC)

SCALARS = {"H": H, "K": K, "Q": Q, "u": u, "v": v, "P": P, "X": X, "A": A, "C": C, "a": a, "b": b}
SCALARS |= {"Phi": Phi}
MATRICES = {"Delta": Delta, "Right": Right, "O": OCTET}
COMPONENTS = {
    **SCALARS,
    **MATRICES,
    **{f"{name}bar": own.conj() for name, own in SCALARS.items()},
    **{f"{name}bar": dagger(own) for name, own in MATRICES.items()},
    "FB": -1j * FB,
    "FW": -1j * einsum("mna,aij->mnij", FW, TW),
    LEVI: -1j * LEVI_UP,
    f"{MATRIX}Y": Y,
    f"{MATRIX}Y*": Y.conj(),
}
# Each spinor as the first of a pair, and as the second.
SPINORS = {
    name + bar: forms
    for name, own in {"psi": psi, "chi": chi}.items()
    for bar, forms in {
        "": (own @ CHARGE, own),
        "bar": (own.conj() @ GAMMA[0], CHARGE @ (own.conj() @ GAMMA[0])),
    }.items()
}


def operands(term):
    """For einsum. Spinors anticommute, and the number is that with psi before chi."""
    spinors = [factor for factor in term if factor.name in SPINORS]
    matrix = next((factor for factor in term if factor.name in GAMMAS), None)
    if matrix and spinors[0].links[0] != matrix.links[0]:
        spinors.reverse()
    for factor in term:
        if factor in spinors:
            place = spinors.index(factor)
            array = SPINORS[factor.name][place] * (-1 if place and "psi" in factor.name else 1)
        elif factor is matrix:
            array = np.zeros((4,) * len(factor.indices), complex)
            for indices in permutations(range(4), len(factor.lorentz)):
                product = [1j * GAMMA[n] for n in indices] + [HANDS[GAMMAS[factor.name]]]
                array[indices] = reduce(np.matmul, product)
        elif factor.name.startswith(EPSILON[:-1]):
            yield from (levi(len(factor.lorentz)), [*factor.indices])
            continue
        else:
            array = COMPONENTS[factor.name]
        for axis in range(len(factor.lorentz)):  # half a metric for each of the two ends
            array = np.moveaxis(np.moveaxis(array, axis, -1) * [1, 1j, 1j, 1j], -1, axis)
        yield from (array, [*factor.indices])


def number(tensor):
    place = tensor.ring.taus + tensor.ring.symbols.index("I")
    return sum(
        float(c) * 1j ** int(powers[place]) * einsum(*operands(term), [])
        for term, value in tensor
        for powers, c in value.terms()
    )


@pytest.fixture(scope="module")
def geometry(read):
    return read(MODEL)[0].geometry


def current(left, right, matrices=TG):
    return einsum("i,aij,j->a", left.conj(), matrices, right)


PHI_TILDE, BAR, CONJUGATE = E2 @ Phi.conj() @ E2.T, *(SPINORS[x][0] for x in ("psibar", "psi"))
IN_COMPONENTS = {
    "Kbar*tilde(H)": K.conj() @ E2 @ H.conj(),
    "Kbar(W,j)*tilde(H(W,j))": K.conj() @ E2 @ H.conj(),
    "tilde(Hbar)*K": E2 @ H @ K,
    "Kbar*tilde(tilde(H))": -K.conj() @ H,
    "epsilon(H, K)": H @ E2 @ K,
    "epsilon(Hbar, Kbar)": H.conj() @ E2 @ K.conj(),
    "epsilon(W,j,k)*H(W,j)*K(W,k)": H @ E2 @ K,
    "epsilon(H, Deltabar*K)": H @ E2 @ dagger(Delta) @ K,
    "Hbar*T(W,x)*K*Delta(W,x)": current(H, K, TW) @ triplet,
    "Hbar*T(W,x)*K*Deltabar(W,x)": current(H, K, TW) @ triplet.conj(),
    "Qbar*H*K*H": einsum("ijk,i,j,k", Q.conj(), H, K, H),
    "Qbar*T(W,x)*Q*Delta(W,x)": 3 * einsum("ijk,il,ljk", Q.conj(), Delta, Q),
    "epsilon(u, v, Pbar)": einsum("ijk,i,j,k", E3, u, v, P.conj()),
    "f(G,x,y,z)*O(G,x)*Obar(G,y)*ubar*T(G,z)*v": f @ current(u, v) @ octet.conj() @ octet,
    "d(G,x,y,z)*O(G,x)*Obar(G,y)*ubar*T(G,z)*v": d @ current(u, v) @ octet.conj() @ octet,
    "ubar*T(G,x)*T(G,y)*v*O(G,x)*Obar(G,y)": u.conj() @ OCTET @ dagger(OCTET) @ v,
    "Pbar*T(G,x)*P*O(G,x)": -P.conj() @ OCTET.T @ P,
    "P*O*u": P @ OCTET @ u,
    "Xbar*u*v": u @ X.conj() @ v,
    "Xbar*T(G,x)*X*O(G,x)": 2 * trace(dagger(X) @ OCTET @ X),
    "tr(Xbar*T(G,x)*X)*O(G,x)": trace(dagger(X) @ OCTET @ X),
    "tr(Xbar*X*Xbar*X)": trace(dagger(X) @ X @ dagger(X) @ X),
    "tr(X*Xbar*O)": trace(X @ dagger(X) @ OCTET),
    "Abar*A": np.vdot(A, A),
    "bar(A)*A": np.vdot(A, A),
    "Cbar*C": np.vdot(C, C),
    "Abar(G,i,j)*A(G,i,j)": np.vdot(A, A),
    "Abar*u*v": u @ A.conj() @ v,
    "ubar*vbar*A": v.conj() @ A @ u.conj(),
    "Abar*T(G,x)*A*O(G,x)": 2 * trace(dagger(A) @ OCTET @ A),
    "tr(Abar*A*Abar*A)": trace(dagger(A) @ A @ dagger(A) @ A),
    "tr(A*Abar)": np.vdot(A, A),
    "epsilon(A, u)": einsum("ijk,ij,k", E3, A, u),
    "epsilon(Abar, ubar)": einsum("ijk,ij,k", E3, A, u).conj(),
    "Phibar*Phi": np.vdot(Phi, Phi),
    "tr(Phibar*Phi)": np.vdot(Phi, Phi),
    "tr((Phibar*Phi)^2)": trace(dagger(Phi) @ Phi @ dagger(Phi) @ Phi),
    "tr(tilde(Phi)*Phibar)": trace(PHI_TILDE @ dagger(Phi)),
    "tr(Phibar*Phi*Right*Rightbar)": trace(dagger(Phi) @ Phi @ Right @ dagger(Right)),
    "tr(Phi*Right*Phibar*Deltabar)": trace(Phi @ Right @ dagger(Phi) @ dagger(Delta)),
    "tr(tilde(Phi)*Right*Phibar*Deltabar)": trace(PHI_TILDE @ Right @ dagger(Phi) @ dagger(Delta)),
    "abar*Y*b": a.conj() @ Y @ b,
    "Y*abar*b": a.conj() @ Y @ b,
    "epsilon(H*abar, Y*K*b)": (H @ E2 @ K) * (a.conj() @ Y @ b),
    "Y(p,r)*b(flavour,r)*a(flavour,p)": a @ Y @ b,
    "b*transpose(Y)*conjugate(Y)*dagger(Y)*a": b @ Y.T @ Y.conj() @ dagger(Y) @ a,
    "tr(Y*dagger(Y))": np.vdot(Y, Y),
    "FB(m,n)*tilde(FB(m,n))": np.sum(METRIC @ FB @ METRIC * DUAL),
    "epsilon(m,n,r,s)*FB(m,n)*FB(r,s)": 2 * np.sum(METRIC @ FB @ METRIC * DUAL),
    "Hbar*T(W,x)*K*tilde(FW(m,n,W,x))*FB(m,n)": (
        einsum("mn,mna,a", METRIC @ DUAL @ METRIC, FW, current(H, K, TW))
    ),
    "psibar*PL*chi": BAR @ HANDS[Hand.LEFT] @ chi,
    "psibar*(1 + 2*gamma5)*chi": BAR @ (np.eye(4) + 2 * FIVE) @ chi,
    "psibar*Gamma(m,n)*PR*chi*FB(m,n)": BAR @ SIGMA_F @ HANDS[Hand.RIGHT] @ chi,
    "psibar*PR*Gamma(m)*gamma5*Gamma(n)*chi*FB(m,n)": -BAR @ SIGMA_F @ HANDS[Hand.RIGHT] @ chi,
    "psi*PL*chi": CONJUGATE @ HANDS[Hand.LEFT] @ chi,
    "psi*Gamma(m,n)*gamma5*chi*FB(m,n)": CONJUGATE @ SIGMA_F @ FIVE @ chi,
    "psibar*Gamma(m,n)*chibar*FB(m,n)": BAR @ SIGMA_F @ SPINORS["chibar"][1],
}


@pytest.mark.parametrize("text", IN_COMPONENTS)
def test_an_operator_and_its_conjugate_in_components(geometry, text):
    tensor, expected = operator_reader.operator(text, geometry), IN_COMPONENTS[text]
    assert abs(expected) > 1e-3
    assert number(tensor) == pytest.approx(expected)
    exchange = -1 if "chi" in text else 1  # conjugation puts chi before psi
    assert number(hermitian.conjugate(tensor, geometry)) == pytest.approx(
        exchange * expected.conj()
    )


def test_the_explicit_matrices_have_our_conventions():
    traces = einsum("aij,bjk,ckl,dlm,mi->abcd", GAMMA, GAMMA, GAMMA, GAMMA, FIVE)
    assert LEVI_UP[0, 1, 2, 3] == 1
    assert np.allclose(traces, -4j * LEVI_UP)


@pytest.mark.parametrize(
    ("size", "name", "dimension"),
    [
        *((2, n, n) for n in range(2, 7)),
        *((3, name, abs(name)) for name in (3, -3, 6, -6, 8)),
        (4, "antisymmetric", 6),
        (5, "10*", 10),
        (5, 24, 24),
    ],
)
def test_a_projector_keeps_one_irreducible_representation(size, name, dimension):
    own = representation(name, "G", size)
    rank = own.rows + own.columns
    rows, columns = ([f"{side}{n}" for n in range(rank)] for side in "rc")
    # The field's indices, and then those of its conjugate that they are summed with.
    free = [*rows[: own.rows], *columns[: own.columns], *columns[own.columns :], *rows[own.rows :]]
    matrix = 0
    for term, value in own.projector(Ring([]), rows, columns):
        labels, parts = {index: n for n, index in enumerate(free)}, []
        for factor in term:
            assert factor.name.startswith(DELTA)
            parts += [np.eye(size), [labels[index] for index in factor.indices]]
        matrix += float(value.leading_coefficient()) * einsum(*parts, range(2 * rank))
    matrix = matrix.reshape(size**rank, -1)
    assert np.allclose(matrix @ matrix, matrix)
    assert trace(matrix) == pytest.approx(dimension)
    rotation = np.linalg.qr(RNG.normal(size=(size, size)) * 1j + np.eye(size))[0]
    whole = reduce(np.kron, [rotation] * own.rows + [rotation.conj()] * own.columns)
    assert np.allclose(whole @ matrix, matrix @ whole)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("(Hbar*T(W,x)*H)*(Kbar*T(W,x)*K)", "Hbar*K*Kbar*H/2 - Hbar*H*Kbar*K/4"),
        ("(ubar*T(G,x)*u)*(vbar*T(G,x)*v)", "ubar*v*vbar*u/2 - ubar*u*vbar*v/6"),
        ("epsilon(H,K)*epsilon(Hbar,Kbar)", "Hbar*H*Kbar*K - Hbar*K*Kbar*H"),
        ("f(U,x,y,z)*f(U,w,y,z)*Z(U,x)*Z(U,w)", "2*N*tr(Z*Z)"),
        ("d(U,x,y,z)*d(U,w,y,z)*Z(U,x)*Z(U,w)", "2*(N - 4/N)*tr(Z*Z)"),
        ("d(W,x,y,z)*Delta(W,x)*Deltabar(W,y)*Hbar*T(W,z)*H", "0"),
        ("tr(Delta^4)", "tr(Delta^2)^2/2"),
        ("tr(O^4)", "tr(O^2)^2/2"),
        ("ubar*T(G,x)*T(G,x)*u", "4/3*ubar*u"),
        ("Pbar*T(G,x)*T(G,x)*P", "4/3*Pbar*P"),
        ("Xbar*T(G,x)*T(G,x)*X", "10/3*Xbar*X"),
        ("Qbar*T(W,x)*T(W,x)*Q", "15/4*Qbar*Q"),
        ("tr(Vbar*T(W,x)*T(W,x)*V)", "6*tr(Vbar*V)"),
        ("sbar*T(U,x)*T(U,x)*s", "(N - 1)*(N + 2)/N*sbar*s"),
        ("tbar*T(U,x)*T(U,x)*t", "(N + 1)*(N - 2)/N*tbar*t"),
        ("Xbar*T(G,x)*T(G,y)*X*f(G,x,y,z)*O(G,z)", "3/2*I*Xbar*T(G,z)*X*O(G,z)"),
        ("psi*Gamma(m)*chi*D(m,abar*a)", "-chi*Gamma(m)*psi*D(m,abar*a)"),
    ],
)
def test_an_identity(geometry, left, right):
    basis = Basis(geometry, by_parts=False)
    sides = (basis.reduced(operator_reader.operator(text, geometry)) for text in (left, right))
    assert hermitian.are_equal(*sides)
