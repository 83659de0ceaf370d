"""The columns of a lab's own list of standards, by the headers that people give them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..model.field import POSITIVE, Field
from ..model.message import msg
from ..model.profile import Profile
from .register import COMMON, role_field, spellings, squeezed

# Beside each field's key, and its label in every language. Case, spaces and punctuation do not count.
_HEADERS = {
    "id": "code; short name; код; идентификатор; ид; 代号; 代码; 标识",
    "name": "standard; standard name; название; наименование эталона; наименование СО; наименование СИ; "
    "эталон; 标准名称; 标准器名称; 标准物质名称; 设备名称",
    "certificate": "cert; cert no; certificate no; certificate number; свидетельство; № свидетельства; "
    "номер свидетельства; свидетельство о поверке; паспорт; № паспорта; номер паспорта; сертификат; "
    "номер сертификата; 证书; 证书号",
    "valid_until": "expiry; expiry date; expires; expiration date; valid through; valid to; due; due date; "
    "срок действия; срок годности; годен до; действителен до; действительно до; 有效期; 有效日期; 到期日",
    "role": "роль; 角色",
    "serial": "serial number; serial no; s/n; batch; lot; заводской номер; зав. №; зав. номер; заводской №; "
    "серийный номер; партия; номер партии; 编号; 出厂编号; 序列号; 批号",
    "year": "год; год изготовления; 年份",
    "registry_number": "рег. №; рег. номер; номер в Госреестре; № в Госреестре; номер ГСО",
    "procedures": "procedure; методика; методика поверки; 规程; 检定规程",
    "unit": "units; ед. изм.; единица; единица измерения; 单位",
    "value": "certified value; reference value; value at 20 °C; reflectance; attested volume; значение; "
    "аттестованное значение; значение при 20 °C; коэффициент отражения; аттестованный объём; 标准值; "
    "认定值; 20 °C 时的标准值; 反射比; 鉴定体积",
    "uncertainty": "expanded uncertainty; неопределённость; расширенная неопределённость; "
    "расш. неопределённость; 不确定度; 扩展不确定度",
    "k": "coverage factor; coverage factor k; коэффициент охвата; коэффициент охвата k; 包含因子; 包含因子 k",
    "error": "absolute error; абс. погрешность; абсолютная погрешность; 绝对误差",
    "relative_error": "отн. погрешность; относительная погрешность; 相对误差",
    "temperature_coefficient": "change per °C; dn/dt; температурный коэффициент; изменение на 1 °C; "
    "温度系数; 温度系数（每 °C）",
    "prepared": "prepared on; дата приготовления; 配制日期",
}
_WITH_SUFFIX = re.compile(r"(.+?)\s*(?:[(（\[]([^()（）\[\]]*)[)）\]]|[,，/]([^,，/][^,，]*))")
_INNER_VALUE = re.compile(r"(?:(?i:value)[._ ]*|n[ _]*)[(（]?([DFCde])[)）]?")  # D and d are two lines
_COVERAGE = re.compile(r"[kк] *= *([0-9]+(?:[.,][0-9]+)?)", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Column:
    field: Field
    header: str
    unit: str = ""
    k: str = ""  # of "Uncertainty (k = 2)"


class Headers:
    def __init__(self, profiles: Sequence[Profile]) -> None:
        def plain(key: str) -> Field:
            return Field(key=key, label=msg("fields.recorded"))

        self.fields = {key: plain(key) for key in _HEADERS}
        self.fields |= {key: replace(plain(key), type="text") for key in ("id", "procedures", "unit")}
        self.fields |= {"prepared": replace(plain("prepared"), type="date")}
        self.fields |= {"k": replace(plain("k"), accept=POSITIVE)}
        self.fields |= {field.key: field for field in COMMON}
        self.fields["role"] = role_field(profiles)
        labelled = [*COMMON]
        roles = [role for profile in profiles for role in profile.roles.values()]
        for field in (field for role in roles for field in role.fields):
            if not _INNER_VALUE.fullmatch(field.key) and not field.count:
                # Its bounds and unit are that procedure's alone; `for_profile` applies them.
                self.fields.setdefault(field.key, replace(field, accept=None))
                labelled.append(field)
        names = [(key, name) for key, names in _HEADERS.items() for name in (key, *names.split(";"))]
        names += [(field.key, name) for field in labelled for name in (field.key, *spellings([field.label]))]
        self._keys = {squeezed(name): key for key, name in reversed(names) if squeezed(name)}

    def column(self, header: str) -> Column | None:
        header = " ".join(header[:200].split())
        if field := self._field(header):
            return Column(field, header, "%" if "%" in header else "")
        found = _WITH_SUFFIX.fullmatch(header)
        if found is None or (field := self._field(found[1])) is None:
            return None
        suffix = (found[2] or found[3] or "").strip()
        if coverage := _COVERAGE.fullmatch(suffix):
            return Column(field, header, k=coverage[1])
        return Column(field, header, suffix if field.type == "number" else "")

    def _field(self, header: str) -> Field | None:
        if found := _INNER_VALUE.fullmatch(header):
            return replace(self.fields["value"], key=f"value.{found[1]}")
        # A capital U is the expanded uncertainty; a small u is not.
        key = "uncertainty" if header == "U" else self._keys.get(squeezed(header))
        return self.fields[key] if key else None
