"""What a heading means, whatever its case, spacing, unit or language."""

import re
import unicodedata
from functools import lru_cache

from fjspt.formats.cells.amounts import POWER_UNIT_WORDS, TIME_UNIT_WORDS
from fjspt.formats.cells.sheet import Cell
from fjspt.formats.csv_text import Exact

# Where a table has two columns for one role, the earlier word wins.
_SYNONYMS = {
    "job": "job j workorder wo productionorder order part workpiece product item lot batch auftrag teil commande piece "
    "trabajo pieza 工件 作业 订单 ジョブ заказ деталь",
    "operation": "step sequence seq opseq operationsequence operationorder routingstep operation op oper o task "
    "stage process position pos activity arbeitsgang vorgang schritt etape operacion 工序 工程 операция",
    "machine": "machine m mc mach assignedmachine eligiblemachine resource workcenter workcentre workstation station "
    "equipment maschine arbeitsplatz maquina macchina 机器 设备 机床 機械 станок",
    "time": "processingtime processtime proctime time duration dur pt runtime cycletime operationtime optime "
    "machiningtime standardtime stdtime timeperpiece timeperunit "
    "bearbeitungszeit zeit dauer duree temps tiempo duracion 加工时间 时间 工时 время длительность",
    "start": "start starttime begin begintime starts startsat plannedstart scheduledstart startdate beginn startzeit "
    "anfang debut inicio 开始 开始时间 начало",
    "end": "end endtime finish finishtime completion completiontime ends endsat stop plannedend scheduledend enddate "
    "ende endzeit fin 结束 结束时间 完成时间 конец",
    "release": "release releasetime releasedate released earlieststart ready readytime arrival arrivaltime available "
    "availablefrom freigabe 释放时间 到达时间",
    "deadline": "deadline due duedate duetime dueby latestend latestfinish termin liefertermin frist echeance "
    "交货期 截止时间 срок",
    "processing_power": "processingpower processpower procpower workingpower workpower operatingpower runningpower "
    "runpower productionpower activepower machiningpower cuttingpower busypower powerprocessing powerworking pproc "
    "pprocessing pwork power processing working running leistung puissance potencia 加工功率 功率 мощность",
    "idle_power": "idlepower idlingpower standbypower noloadpower poweridle powerstandby pidle idle standby "
    "leerlaufleistung leerlauf 空载功率 空闲功率 待机功率",
    "operation_power": "operationpower",
    "transport_power": "transportpower transportationpower travelpower agvpower vehiclepower pagv ptransport 运输功率",
    "from": "from frommachine origin source von 从",
    "to": "to tomachine destination target nach 到",
    "travel_time": "traveltime transporttime transportationtime transfertime movetime travel transport 运输时间",
    "name": "name id no nr number code bezeichnung 名称",
    "quantity": "quantity qty count pieces batchsize lotsize demand menge anzahl 数量",
    # Columns that are often numbers and never a machine.
    "other": "note comment remark description customer priority weight cost price total totaltime sum min minimum max "
    "maximum mean average setup setuptime energy index row line unit timeunit uom material status date "
    "bemerkung 备注",
}
_MEANINGS = {word: (role, rank) for role, words in _SYNONYMS.items() for rank, word in enumerate(words.split())}
_TOTALS = frozenset(["total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt", "合计", "总计", "итого"])
_POWER_CLUES = {
    "idle_power": {"idle", "idling", "standby", "waiting"},
    "processing_power": {"processing", "running", "working", "operating", "machining", "cutting", "busy"},
    "transport_power": {"transport", "travel", "agv", "vehicle"},
}
_OTHER_AMOUNT = re.compile(r"set.?up|idle|wait|stand|travel|transport|aux|peak|max|off|sleep|start", re.IGNORECASE)
_COUNT = re.compile(r"(number|no\.?|count) of |(num|n)_(machines|op)", re.IGNORECASE)
_AFFIX = re.compile(r"(.+?)(id|idx|index|no|nr|num|number|nummer|name|code|s|号|编号|名称)")
_UNIT_WORDS = TIME_UNIT_WORDS | POWER_UNIT_WORDS
_BRACKETS = re.compile(r"(.+?)\s*[(\[]\s*(?:in )?([^()\[\]]*?)\.?\s*[)\]]\W*", re.DOTALL)
_LAST_WORD = re.compile(r"(.+?)(?: in |[\s_/,]+)([^\W\d_]+)", re.DOTALL)


@lru_cache(maxsize=4096)
def squeezed(text: str) -> str:
    """Only the letters and digits, in lower case and without accents."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text[:200].casefold())))


def _lookup(text: str) -> tuple[str, int] | None:
    word = squeezed(text)
    if word in _MEANINGS:
        return _MEANINGS[word]
    affixed = _AFFIX.fullmatch(word)
    return _MEANINGS.get(affixed[1]) if affixed and len(affixed[1]) > 1 else None


def _kind_of_power(text: str) -> str | None:
    """The role of a heading in free words, such as `Power when idle`."""
    words = set(re.findall("[a-z]+", text.lower()))
    if words == {"kw"}:
        return "processing_power"
    roles = [role for role, clues in _POWER_CLUES.items() if words & clues]
    return roles[0] if len(roles) == 1 and words & {"power", "kw", "consumption"} else None


def meaning(cell: Cell) -> tuple[str, int] | None:
    """The heading's role, and its rank among the words for that role."""
    if not isinstance(cell, str) or isinstance(cell, Exact) or len(cell) > 100:
        return None
    if found := _lookup(cell):
        return found
    if _COUNT.match(cell):
        return "other", 0
    if role := _kind_of_power(cell):
        return role, len(_MEANINGS)
    if bracketed := _BRACKETS.fullmatch(unicodedata.normalize("NFKC", cell)):
        found = _lookup(bracketed[1])
        return ("other", 0) if found and _OTHER_AMOUNT.search(bracketed[2]) else found  # as in `Time (set-up)`
    if TIME_UNIT_WORDS.get(squeezed(cell)) and len(cell) > 4:
        return "time", len(_MEANINGS)
    return _lookup(last[1]) if (last := _LAST_WORD.fullmatch(cell)) and last[2].lower() in _UNIT_WORDS else None


def role_of(cell: Cell) -> str | None:
    found = meaning(cell)
    return found[0] if found else None


def split_unit(text: str) -> tuple[str, str | None]:
    """`Lathe (min)` as the name and the unit. Brackets that hold no unit belong to the name."""
    if not isinstance(text, Exact) and len(text) <= 100:
        bracketed = _BRACKETS.fullmatch(text.replace("（", "(").replace("）", ")"))
        if bracketed and bracketed[2].lower() in _UNIT_WORDS and (bracketed[2].islower() or len(bracketed[2]) > 1):
            return bracketed[1], _UNIT_WORDS[bracketed[2].lower()]
    return text, None


def unit_of(cell: Cell, kind: str) -> str | None:
    """The unit of time or of power that ends a heading or a title."""
    words = re.findall(r"[^\W\d_]+", cell[-40:]) if isinstance(cell, str) else []
    if not words or (words[-1] in ("D", "H", "S") and str(cell).endswith(words[-1])):  # as in `Hall D`
        return None
    return (TIME_UNIT_WORDS if kind == "time" else POWER_UNIT_WORDS).get(words[-1].lower())


def is_total(text: str) -> bool:
    return squeezed(text) in _TOTALS


def unit_word(cell: Cell) -> str | None:
    """The unit in a cell that holds nothing else, such as `[min]`."""
    word = cell.strip("()[] .").lower() if type(cell) is str else ""
    return word if word in _UNIT_WORDS else None
