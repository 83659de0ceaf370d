"""The names of the liquids in calc/liquids.py and calc/dosing.py."""

from ...model.message import msg

LIQUIDS = {
    "water": msg("tools.water"),
    "heptane": msg("tools.heptane"),
    "trimethylpentane": msg("tools.trimethylpentane"),
    "isooctane": msg("tools.isooctane"),
    "methylcyclohexane": msg("tools.methylcyclohexane"),
    "cyclohexane": msg("tools.cyclohexane"),
    "dichloroethane": msg("tools.dichloroethane"),
    "ccl4": msg("tools.ccl4"),
    "toluene": msg("tools.toluene"),
    "benzene": msg("tools.benzene"),
    "tetrachloroethylene": msg("tools.tetrachloroethylene"),
    "chlorobenzene": msg("tools.chlorobenzene"),
    "nitrotoluene": msg("tools.nitrotoluene"),
    "bromonaphthalene": msg("tools.bromonaphthalene"),
    "diiodomethane": msg("tools.diiodomethane"),
    "diiodomethane-sulfur": msg("tools.diiodomethane-sulfur"),
    "glycerol": msg("tools.glycerol"),
    "paraffin": msg("tools.paraffin"),
    "methyl-salicylate": msg("tools.methyl-salicylate"),
    "selenium-bromide": msg("tools.selenium-bromide"),
    "p-xylene": msg("tools.p-xylene"),
}
