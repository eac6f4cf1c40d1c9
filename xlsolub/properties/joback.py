"""Joback's group contributions from a SMILES string, through the optional thermo and RDKit."""

from functools import lru_cache

from xlsolub.errors import InputError, NotApplicableError
from xlsolub.properties.estimates import edmister_omega


@lru_cache(maxsize=256)
def joback_estimates(smiles: str, Tb: float | None = None) -> dict[str, float]:
    """Mw, n_atoms, Tb (K), Tc (K), Pc (bar) and omega. A measured Tb makes Tc and omega far better."""
    try:
        from rdkit import Chem, rdBase
        from rdkit.Chem import Descriptors
        from thermo.group_contribution.joback import JOBACK_GROUPS, Joback
    except ImportError:
        raise NotApplicableError(
            "Estimates from a SMILES string need the joback extra (thermo and RDKit): run the installer again "
            'with --joback, or pip install ".[joback]" in the project\'s folder. Or give Tc, Pc and omega.'
        ) from None
    shown = repr(smiles[:60])
    with rdBase.BlockLogs():
        # RDKit takes whatever follows a space for a title, and would read half a molecule.
        molecule = Chem.MolFromSmiles(smiles) if len(smiles.split()) == 1 and smiles.isascii() else None
    if molecule is None:
        raise InputError(f"{shown} is not a SMILES string, such as Oc1ccc(Cl)cc1.")
    if "." in smiles:
        raise InputError(f"{shown} is a salt or a mixture, and Joback's method is for one molecule.")
    groups = Joback(molecule)
    if not groups.success:
        raise NotApplicableError(f"Joback's groups do not cover every atom of {shown}, so there is no estimate.")
    boiling = Joback.Tb(groups.counts) if Tb is None else Tb
    Tc, Pc = Joback.Tc(groups.counts, boiling), Joback.Pc(groups.counts, groups.atom_count)
    if Tc is None or Pc is None:
        raise NotApplicableError(f"Joback's table has no critical constants for one of the groups in {shown}.")
    # Past the peak of Joback's parabola for Tb/Tc, a larger molecule would get a lower ratio.
    if sum(JOBACK_GROUPS[group].Tc * count for group, count in groups.counts.items()) > 0.965 / 2:
        raise NotApplicableError(f"{shown} is too large for Joback's method, whose Tc fails at this size.")
    Mw = Descriptors.MolWt(molecule)  # thermo's is that of the commonest isotopes
    found = {"Mw": Mw, "n_atoms": groups.atom_count, "Tb": boiling, "Tc": Tc, "Pc": Pc / 1e5}
    return {name: float(value) for name, value in found.items()} | {"omega": edmister_omega(boiling, Tc, Pc / 1e5)}
