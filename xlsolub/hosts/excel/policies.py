"""The settings of Windows and Office that stop the add-in in Excel, though all works outside it."""

import sys
from contextlib import suppress
from pathlib import PureWindowsPath

_RULES = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR"
_BY_GROUP_POLICY_OR_BY_HAND = (rf"HKLM\SOFTWARE\Policies\{_RULES}", rf"HKLM\SOFTWARE\{_RULES}")
_BY_INTUNE = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
_BLOCKING = ("1", "6")  # block, and warn; 2 only audits
# Office 2016 and all since are 16.0. The first of these that holds a setting wins.
_OFFICE = (
    r"HKCU\Software\Policies\Microsoft\Cloud\Office\16.0",
    r"HKCU\Software\Policies\Microsoft\Office\16.0",
    r"HKLM\SOFTWARE\Policies\Microsoft\Office\16.0",
    r"HKCU\Software\Microsoft\Office\16.0",
    r"HKLM\SOFTWARE\Microsoft\Office\16.0",
)
_NO_WAY_TO_ENABLE = (3, 4)  # VBAWarnings: signed macros only, and none at all


def values_in(key: str) -> dict[str, object]:
    """A registry key's values by their names in lower case. Nothing, if it is absent or may not be read."""
    if sys.platform == "win32":
        import winreg

        hive, _, path = key.partition("\\")
        root = winreg.HKEY_CURRENT_USER if hive == "HKCU" else winreg.HKEY_LOCAL_MACHINE
        with suppress(OSError), winreg.OpenKey(root, path) as opened:
            found = (winreg.EnumValue(opened, index) for index in range(winreg.QueryInfoKey(opened)[1]))
            return {name.lower(): value for name, value, _ in found}
    return {}


def _office_setting(key: str, name: str) -> object:
    found = (values_in(rf"{root}\{key}").get(name.lower()) for root in _OFFICE)
    return next((value for value in found if value is not None), None)


def office_version() -> str:
    settings = values_in(r"HKLM\SOFTWARE\Microsoft\Office\ClickToRun\Configuration")
    return " ".join(str(settings[name]) for name in ("versiontoreport", "platform") if name in settings) or "unknown"


def smart_app_control_is_on() -> bool:
    return values_in(r"HKLM\SYSTEM\CurrentControlSet\Control\CI\Policy").get("verifiedandreputablepolicystate") == 1


def defender_blocks(rule: str, file: str) -> bool:
    """Whether an attack surface reduction rule is on, with no exclusion for `file` that we can see."""
    intune = values_in(_BY_INTUNE)
    listed = (one.partition("=") for one in str(intune.get("asrrules", "")).lower().split("|"))
    rules: list[dict[str, object]] = [{name.strip("{} "): action for name, _, action in listed}]
    rules += [values_in(rf"{key}\Rules") for key in _BY_GROUP_POLICY_OR_BY_HAND]
    actions = [str(found[rule.lower()]) for found in rules if rule.lower() in found]
    excluded = str(intune.get("asronlyexclusions", "")).split("|")
    excluded += [path for key in _BY_GROUP_POLICY_OR_BY_HAND for path in values_in(rf"{key}\ASROnlyExclusions")]
    program = PureWindowsPath(file)
    covered = any(place.match(path) for path in excluded if path.strip() for place in (program, *program.parents))
    return bool(actions) and actions[0] in _BLOCKING and not covered


def macro_block() -> str | None:
    """The setting that keeps an unsigned add-in in XLSTART from running, in the words that Office has for it."""
    if _office_setting("Common", "VbaOff") == 1:
        return "Disable VBA for Office applications"
    if _office_setting(r"Excel\Security", "DisableAllAddins") == 1:
        return "Disable all Application Add-ins"
    if _office_setting(r"Excel\Security", "RequireAddinSig") == 1:
        return "Require Application Add-ins to be signed by Trusted Publisher"
    untrusted = _office_setting(r"Excel\Security\Trusted Locations", "AllLocationsDisabled") == 1
    if untrusted and _office_setting(r"Excel\Security", "VBAWarnings") in _NO_WAY_TO_ENABLE:
        return "Disable all Trusted Locations"
    return None


def is_disabled_item(file_name: str) -> bool:
    items = values_in(r"HKCU\Software\Microsoft\Office\16.0\Excel\Resiliency\DisabledItems").values()
    return any(isinstance(item, bytes) and file_name.encode("utf-16-le") in item.lower() for item in items)
