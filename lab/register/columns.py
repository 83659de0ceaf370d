"""The columns of a lab's own list of standards, by the headers that people give them."""

import re
from collections.abc import Sequence

from ...calc.immutable import immutable, replace
from ...model.field import POSITIVE, Field
from ...model.heading_units import is_unit, stated_unit
from ...model.message import msg
from ...model.profile import Profile
from ..names import spellings, squeezed
from .mapping import IGNORE, KEEP, ColumnMap, header_key, own_key
from .register import COMMON, role_field
from .units import IN_THE_VALUES_UNIT, header_unit, unit_signs

# Beside each field's key, and its label in every language. Case, spaces and punctuation do not count.
_HEADERS = {
    "id": "code; short name; код; идентификатор; ид; 代号; 代码; 标识",
    "name": "standard; standard name; название; наименование эталона; наименование СО; наименование СИ; "
    "эталон; наименование и тип; наименование средства измерений; наименование средства поверки; "
    "средство поверки; наименование оборудования; equipment; instrument; 仪器名称; 计量器具名称; "
    "标准名称; 标准器名称; 标准物质名称; 设备名称",
    "certificate": "cert; cert no; certificate no; certificate number; свидетельство; № свидетельства; "
    "номер свидетельства; свидетельство о поверке; паспорт; № паспорта; номер паспорта; сертификат; "
    "номер сертификата; номер свидетельства о поверке; № свидетельства о поверке; № св-ва; "
    "свидетельство №; свидетельство номер; calibration certificate; 检定证书号; 检定证书编号; 校准证书编号; "
    "证书; 证书号",
    "valid_until": "expiry; expiry date; expires; expiration date; valid through; valid to; due; due date; "
    "срок действия; срок годности; годен до; действителен до; действительно до; "
    "поверка до; поверен до; поверка действительна до; дата следующей поверки; следующая поверка; "
    "дата очередной поверки; очередная поверка; дата окончания поверки; срок действия поверки; "
    "срок действия свидетельства; calibration due; cal due; next calibration; 下次检定日期; 检定有效期; "
    "有效期; 有效日期; 到期日",
    "role": "роль; 角色",
    "serial": "serial number; serial no; s/n; batch; lot; заводской номер; зав. №; зав. номер; заводской №; "
    "серийный номер; партия; номер партии; 编号; 出厂编号; 序列号; 批号",
    "year": "год; год изготовления; 年份",
    "registry_number": "рег. №; рег. номер; номер в Госреестре; № в Госреестре; номер ГСО; "
    "рег. № в ФИФ; рег. № в ФИФ ОЕИ; рег. номер в ФИФ; регистрационный номер в ФИФ; № в ФИФ; номер в ФИФ; "
    "регистрационный номер в ФИФ ОЕИ; Госреестр; № Госреестра; № ГРСИ; ГРСИ; № ГСО",
    "procedures": "procedure; методика; методика поверки; 规程; 检定规程",
    "unit": "units; ед. изм.; единица; единица измерения; единицы измерения; размерность; 单位; 计量单位",
    "value": "certified value; reference value; value at 20 °C; reflectance; attested volume; значение; "
    "аттестованное значение; значение при 20 °C; коэффициент отражения; аттестованный объём; 标准值; "
    "认定值; 20 °C 时的标准值; 反射比; 鉴定体积",
    "uncertainty": "expanded uncertainty; неопределённость; расширенная неопределённость; "
    "расш. неопределённость; 不确定度; 扩展不确定度",
    "k": "coverage factor; coverage factor k; коэффициент охвата; коэффициент охвата k; 包含因子; 包含因子 k",
    "error": "absolute error; абс. погрешность; абсолютная погрешность; погрешность абсолютная; "
    "error absolute; 绝对误差",
    "relative_error": "отн. погрешность; относительная погрешность; погрешность относительная; "
    "error relative; 相对误差",
    "temperature_coefficient": "change per °C; dn/dt; температурный коэффициент; изменение на 1 °C; "
    "温度系数; 温度系数（每 °C）",
    "prepared": "prepared on; дата приготовления; 配制日期",
}
# Common columns that no procedure asks for. They are kept under keys of the lab's own.
_KEPT = {
    "x_type": "type; model; тип; тип СИ; модель; модификация; 型号; 规格型号; 型号规格",
    "x_verified": "calibration date; calibrated; date of calibration; verification date; дата поверки; "
    "дата последней поверки; дата калибровки; 检定日期; 校准日期",
    "x_manufacturer": "manufacturer; maker; изготовитель; производитель; 生产厂家; 制造厂; 制造商",
    "x_inventory": "inventory number; asset number; инвентарный номер; инв. №; 资产编号",
    "x_note": "note; notes; remarks; comment; примечание; примечания; 备注",
    IGNORE: "№; № п/п; п/п; 序号",
}
_LINES = "DFCde"
_WITH_SUFFIX = re.compile(r"(.+?)\s*(?:[(（\[]([^()（）\[\]]*)[)）\]]|[,，/]([^,，/][^,，]*))")
_INNER_VALUE = re.compile(r"(?:(?i:value)[._ ]*|n[ _]*)[(（]?([DFCde])[)）]?")  # D and d are two lines
_REPEAT = re.compile(r"#[0-9]+$")
_COVERAGE = re.compile(r"[kк] *= *([0-9]+(?:[.,][0-9]+)?)", re.IGNORECASE)


@immutable
class Column:
    field: Field | None  # None if it is ignored
    header: str
    unit: str = ""
    k: str = ""  # of "Uncertainty (k = 2)"
    is_unknown: bool = False  # kept under a key of the lab's own, until the user says what it is
    is_unclear: bool = False  # its header may state a unit or a scale that is not understood
    is_remembered: bool = False  # mapped in an earlier import

    @property
    def is_field(self) -> bool:
        return self.field is not None and not self.field.key.startswith("x_")


class Headers:
    def __init__(self, profiles: Sequence[Profile], chosen: ColumnMap, remembered: ColumnMap) -> None:
        def plain(key: str) -> Field:
            return Field(key=key, label=msg(f"import.field-{key.replace('_', '-')}"))

        self.fields = {field.key: field for field in COMMON}
        self.fields |= {key: plain(key) for key in _HEADERS if key not in self.fields}
        self.fields |= {key: replace(plain(key), type="text") for key in ("id", "procedures", "unit")}
        self.fields |= {"prepared": replace(plain("prepared"), type="date")}
        self.fields |= {"k": replace(plain("k"), accept=POSITIVE)}
        for line in _LINES:
            label = msg("import.field-line", line=line)
            self.fields[f"value.{line}"] = Field(key=f"value.{line}", label=label)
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
        names += [(key, name) for key, names in _KEPT.items() for name in names.split(";")]
        self._keys = {squeezed(name): key for key, name in reversed(names) if squeezed(name)}
        self._chosen, self._remembered = chosen, remembered

    def is_target(self, target: str) -> bool:
        return target in (IGNORE, KEEP) or target in self.fields or target.startswith("x_")

    def column(self, header: str) -> Column:
        """The user's word comes first, then the headers that are known."""
        header = " ".join(header[:200].split())
        found = _WITH_SUFFIX.fullmatch(header)
        suffix = (found[2] or found[3] or "").strip() if found else ""
        coverage = _COVERAGE.search(header)
        k, key = coverage[1] if coverage else "", header_key(header)
        if self.is_target(target := self._chosen.get(key, "")):
            return self._mapped(target, header, k)
        # What was said of another file's units is not true of this one's.
        if self.is_target(target := self._remembered.get(key, "")) and self._target(header) != "unit":
            return replace(self._mapped(target, header, k), is_remembered=True)
        if target := self._target(header):
            return self._as(target, header, unit_signs(header), k)
        if found and (target := self._target(found[1])) in self.fields:
            return self._as(target, header, _COVERAGE.sub("", suffix).strip(" ,;"), k)
        return replace(self._as(KEEP, header), is_unknown=True)

    def stacked(self, upper: str, lower: str) -> Column:
        """Read a header of two rows: as one phrase, as a name above its unit, or by the lower row alone."""
        above, below = self.column(upper), self.column(lower)
        whole = self.column(f"{upper}, {lower}" if is_unit(lower) else f"{upper} {lower}")
        if not whole.is_unknown:
            return whole
        if above.is_field and (coverage := _COVERAGE.fullmatch(lower.strip("()"))):
            return replace(above, header=whole.header, k=coverage[1])
        unit = below.unit or self._unit(upper)
        names = [text.removesuffix(stated_unit(text)) for text in (upper, lower)]
        column = self.column(" ".join(names))
        if column.is_unknown:
            # "Value" under "Error" is not the standard's value.
            is_part = _is_number(above) and _is_number(below) and above.field is not self.fields["value"]
            column = whole if below.is_unknown or is_part else below
        if column.field and column.field.path[0] in IN_THE_VALUES_UNIT:
            is_unclear = unit is None or below.is_unclear
            return replace(column, header=whole.header, unit=unit or "", is_unclear=is_unclear)
        return replace(column, header=whole.header, unit=below.unit)

    def _mapped(self, target: str, header: str, k: str) -> Column:
        name = _COVERAGE.sub("", _REPEAT.sub("", header))
        if target.startswith("value."):  # (F) is then a line, and not the farad
            name = name.replace(f"({target[-1]})", "")
        unit = self._unit(name)
        column = self._as(target, header, unit or "", k)
        return replace(column, is_unclear=unit is None and _is_number(column))

    def _unit(self, header: str) -> str | None:
        return unit_signs(header) if self._target(header) else header_unit(header)

    def _as(self, target: str, header: str, unit: str = "", k: str = "") -> Column:
        if target == IGNORE:
            return Column(None, header)
        if field := self.fields.get(target):
            return Column(field, header, unit if field.type in ("number", "corrections") else "", k)
        key = own_key(header) if target == KEEP else target
        return Column(Field(key=key, type="text", label=msg("import.kept", key=key)), header)

    def _target(self, header: str) -> str:
        if found := _INNER_VALUE.fullmatch(header):
            return f"value.{found[1]}"
        # A capital U is the expanded uncertainty; a small u is not.
        return "uncertainty" if header == "U" else self._keys.get(squeezed(header), "")


def _is_number(column: Column) -> bool:
    return column.field is not None and column.field.type == "number"
