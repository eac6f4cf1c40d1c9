"""A computed table shaped like a public compilation: its time per row at three sizes, and beside pandas."""

import io
import math
import time

import pandas as pd

import xlsolub

HEADER = "SMILES_Solute,Temperature_K,Solvent,SMILES_Solvent,Solubility(mole_fraction),LogS(mol/L),CAS,MolWt,Source"
SOLVENTS = {"methanol": "CO", "ethanol": "CCO", "water": "O", "acetone": "CC(C)=O", "toluene": "Cc1ccccc1"}
SIZES = (750, 1500, 6000)  # sets; there are 55 rows to 6 sets


def compilation(sets):
    lines = [HEADER]
    for number in range(sets):
        solute, (solvent, smiles) = number // len(SOLVENTS), list(SOLVENTS.items())[number % len(SOLVENTS)]
        for T in range(278, 323 if number % 6 else 328, 5):
            x = math.exp(3 - 3000 / T + math.sin(number))
            lines.append(
                f"[{solute}CH3]O,{T}.15,{solvent},{smiles},{x:.4g},{math.log10(17 * x):.3f},{solute}-00-0,"
                f"{150 + solute / 10},10.0000/{solute}"
            )
    return "\n".join(lines)


def timed(job):
    start = time.process_time()
    return job(), time.process_time() - start


def by_pandas(text):
    """The least that a script would do: parse the file, and take each set's numbers."""
    groups = pd.read_csv(io.StringIO(text)).groupby(["SMILES_Solute", "Solvent"], sort=False)
    return [frame[["Temperature_K", "Solubility(mole_fraction)"]].to_numpy() for _, frame in groups]


def measure():
    xlsolub.read_all(compilation(10))
    per_row = []
    for size in SIZES:
        text = compilation(size)
        sets, seconds = timed(lambda text=text: xlsolub.read_all(text))
        peers, peer_seconds = timed(lambda text=text: by_pandas(text))
        assert list(map(len, sets)) == list(map(len, peers))
        per_row.append(seconds / sum(map(len, sets)))
        yield (
            f"{sum(map(len, sets)):,} rows in {len(sets):,} sets",
            f"{seconds:.1f} s; {per_row[-1] / per_row[0]:.2f} times the smallest's time per row; "
            f"{seconds / peer_seconds:.1f} times pandas",
        )
