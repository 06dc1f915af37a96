"""All that a column can mean, with the headings that say so.

To plan with a further meaning, add it to the usable ones of its table, and read it in `formats/tables`. Until then
a meaning with a `lack` stops the reading, unless the user says to ignore the column.
"""

from dataclasses import dataclass
from typing import Literal

from fjspt.formats.cells.units import CLOCK_FORMS, DATE_FORMS, JOULES_IN, PLAIN, RATES, SECONDS_IN, WATTS_IN

Kind = Literal["name", "machines", "number", "time", "moment", "power", "energy"]

IGNORE = "ignore"
UNITS: dict[Kind, tuple[str, ...]] = {
    "name": (),
    "machines": ("list", "name"),
    "number": (),
    "time": (*SECONDS_IN, *CLOCK_FORMS, *RATES, PLAIN),
    "moment": (*SECONDS_IN, *CLOCK_FORMS, *DATE_FORMS, PLAIN),
    "power": tuple(WATTS_IN),
    "energy": tuple(JOULES_IN),
}


@dataclass(frozen=True)
class Meaning:
    """`words` are whole headings, without spaces or accents; of two columns, the one with the earlier word wins.

    `clues` is a pattern for a part of a heading, in lower case and with a space between its words. It makes the
    meaning likely, not sure. `lack` names what a plan would miss without the column, unless it only holds `neutral`.
    """

    name: str
    kind: Kind
    words: str = ""
    clues: str = ""
    lack: str = ""
    neutral: tuple[float, ...] = ()


def _power(states: str) -> str:
    return rf"^(?=.*\b({states})\b)(?=.*\b(power|kw|consumption)\b)"


# The first meaning whose clue fits is taken, so `Set-up cost` is of no use, and `Set-up time` is no processing time.
_IN_ORDER = (
    Meaning(
        "other",
        "name",
        "note comment remark customer priority weight cost price total sum min minimum max maximum mean average index "
        "row line material status date tool family bemerkung 备注",
        r"\b(costs?|prices?|scrap\w*|stocked|notes?|comments?|remarks?|lead|on time|modified|created|updated|status"
        r"|type|class|category|family|prio(rity)?|weight|colou?r|diameter|length|width|height|thickness|depth|rank"
        r"|material|tools?|fixture|program|drawing|revision|peak|aux|max(imum)?|minimum|average|avg|mean|idle time"
        r"|temp(erature)?|tolerance|(hourly|labou?r|burden|overhead|feed) rate)\b|kosten|preis|ausschuss|durchlauf"
        r"|gewicht|成本|价格|类型|优先",
    ),
    Meaning(
        "description",
        "name",
        "description desc text kurztext beschreibung 描述",
        r"\b(desc|descr|description|text)\b|beschreibung|kurztext|描述",
    ),
    Meaning(
        "rate",
        "number",
        "rate runrate speed throughput uph pph jph",
        r"\b(rate|throughput|uph|pph)\b|\b(per|pro|je) (h|hr|hour|std|stunde|min|minute|day|shift)$|产能",
        "rates, which need a quantity to become times",
    ),
    Meaning(
        "setup",
        "time",
        "setup setuptime changeover changeovertime tr rustzeit",
        r"set ?up|change ?over|tear ?down|\brue?st|reglage|preparaci|准备|换型|换模|段取|налад",
        "set-up times",
        (0,),
    ),
    Meaning(
        "restart",
        "number",
        clues=r"\b(restart|start ?up|warm ?up|shut ?down|(switch|turn)(ing)? (on|off)|base (load|power))\b",
        lack="switching off, or a base load",
        neutral=(0,),
    ),
    Meaning(
        "idle-power",
        "power",
        "idlepower idlingpower standbypower noloadpower poweridle powerstandby pidle idle standby leerlaufleistung "
        "leerlauf 空载功率 空闲功率 待机功率",
        _power("idle|idling|standby|waiting"),
        "an idle power in this place",
    ),
    Meaning(
        "transport-power",
        "power",
        "transportpower transportationpower travelpower agvpower vehiclepower pagv ptransport 运输功率",
        _power("transport|travel|agv|vehicle"),
        "a transport power in this place",
    ),
    Meaning(
        "processing-power",
        "power",
        "processingpower processpower procpower workingpower workpower operatingpower runningpower runpower "
        "productionpower activepower machiningpower cuttingpower busypower powerprocessing powerworking pproc "
        "pprocessing pwork power processing working running kw leistung puissance potencia 加工功率 功率 мощность",
        r"\b(power|kw)\b(?! (saw|press|hammer|drill|wash))",
        "a processing power in this place, outside a row that names its machine",
    ),
    Meaning("operation-power", "power", "operationpower", lack="an operation's power in this place"),
    Meaning(
        "energy",
        "energy",
        "energy energyconsumption kwh energie energia 能耗",
        r"\b(energy|[km]?wh)\b|energie|能耗",
        "an energy in this place, outside a row that names its machine",
    ),
    Meaning(
        "wait",
        "time",
        "wait waittime waitingtime queuetime lag",
        r"\b(wait\w*|queue|lag|delay)\b|\b(cool|cur|dry|rest)\w* (time|hrs|hours|min)|liegezeit|wartezeit|等待",
        "waits between operations",
        (0,),
    ),
    Meaning(
        "travel-time",
        "time",
        "traveltime transporttime transportationtime transfertime movetime travel transport transportzeit 运输时间",
        r"\b(travel|transport\w*|transfer|transit|move)\b|运输|搬运",
        "travel times in this place",
        (0,),
    ),
    Meaning("travel-after", "time", lack="travel times in this place", neutral=(0,)),
    Meaning("travel-before", "time", lack="travel times in this place", neutral=(0,)),
    Meaning(
        "vehicles",
        "number",
        "vehicles agvs fleet fleetsize fahrzeuge",
        r"\b(vehicles|agvs|fleet|forklifts|(vehicle|agv) count)\b",
        "a limited number of vehicles",
    ),
    Meaning(
        "machine-count",
        "number",
        "capacity copies kapazitat 台数",
        r"\b(number|num|no|nr|n|count|qty|anzahl) (of )?(machines|maschinen|units|stations|resources)\b"
        r"|\b(machines?|station) (count|qty|quantity)\b|\b(parallel|capacity)\b|maschinenanzahl|机器数|设备数",
        "several machines under one name",
        (1,),
    ),
    Meaning("count", "number", clues=r"^(number|no|count) of (?!pieces|parts|units)|^(num|n) (op|job)"),
    Meaning(
        "quantity",
        "number",
        "quantity qty count pieces pcs batchsize lotsize demand amount menge anzahl stuck stk quantite cantidad 数量",
        r"\b(quantity|quantities|qty|qte|(lot|batch) size|demand)\b"
        r"|^(?!.*\b(per|time|min|sec|hrs|h)\b).*\b(pieces|pcs)\b"
        r"|menge|stue?ckzahl|losgro|cantidad|quantit|数量|批量|колич|수량",
        "quantities",
        (1,),
    ),
    Meaning(
        "efficiency",
        "number",
        "efficiency oee",
        r"\b(efficiency|oee|(speed|time) factor)\b|zeitgrad|效率",
        "factors on the times",
        (1, 100),
    ),
    Meaning(
        "predecessor",
        "name",
        "predecessor after dependson prerequisite successor vorganger nachfolger",
        r"\b(pred|predecessors?|preced\w+|depend\w+|successors?|parent|previous|prev|next (op|job|step)\w*)\b"
        r"|vorga?e?nger|紧前|前置",
        "jobs that wait for other jobs, or steps that do not follow one another",
    ),
    Meaning(
        "shift",
        "name",
        "shift calendar availability workinghours openinghours schicht 班次",
        r"\b(shifts?|calendar|breaks?|downtime|maintenance|holidays?|availab\w+ (until|to|hours|hrs)|unavailable"
        r"|(working|opening) hours|hours per (day|week))\b|schicht|wartung|班次",
        "shifts and breaks",
    ),
    Meaning(
        "alternative",
        "name",
        clues=r"\b(alt|alternat\w+|backup|second(ary)?) (machine|work ?cent\w+|wc|resource)|ausweich",
        lack="a second column of machines; list them in one cell, as in 'Saw, Mill'",
    ),
    Meaning(
        "operator",
        "name",
        "operator worker employee mitarbeiter werker 工人",
        lack="operators, who can be at only one machine at a time",
    ),
    Meaning(
        "deadline",
        "moment",
        "deadline due duedate duetime dueby latestend latestfinish termin liefertermin frist echeance "
        "交货期 截止时间 срок",
        r"\b(due|deadline|(delivery|required|need(ed)?( by)?|promised?) (date|week|day))\b|liefer(termin|datum|woche)"
        r"|fa?e?llig|交期|纳期|納期",
        "a deadline in this place",
    ),
    Meaning(
        "release",
        "moment",
        "release releasetime releasedate released earlieststart ready readytime arrival arrivaltime available "
        "availablefrom freigabe 释放时间 到达时间",
        r"\b(release|earliest|arrival)\b",
        "a release in this place",
        (0,),
    ),
    Meaning(
        "start",
        "moment",
        "start starttime begin begintime starts startsat plannedstart scheduledstart startdate beginn startzeit anfang "
        "debut inicio 开始 开始时间 начало",
        r"\b(start|begin)\b",
    ),
    Meaning(
        "end",
        "moment",
        "end endtime finish finishtime completion completiontime ends endsat stop plannedend scheduledend enddate ende "
        "endzeit fin 结束 结束时间 完成时间 конец",
        r"\b(end|finish|completion)\b",
    ),
    Meaning(
        "time",
        "time",
        "processingtime processtime proctime time duration dur pt runtime cycletime operationtime optime machinetime "
        "machiningtime standardtime stdtime timeperpiece timeperunit bearbeitungszeit stuckzeit zeit dauer duree temps "
        "tiempo duracion 加工时间 时间 工时 время длительность",
        r"\b(time|duration|hrs?|hours|minutes|mins|seconds|secs|duree|temps|tiempo|tempo)\b|. (min|sec)$|(zeit|dauer)\b"
        r"|^(std|sec)$|时间|工时|時間|시간|врем",
    ),
    Meaning(
        "machine",
        "machines",
        "machine m mc mach assignedmachine eligiblemachine resource workcenter workcentre wc workctr workstation "
        "station equipment maschine arbeitsplatz maquina macchina 机器 设备 机床 機械 станок",
        r"\b(machines?|resources?|work ?cent\w+|wc|station|location|cell|poste)\b|maschine|arbeitsplatz|机器|设备|설비",
    ),
    Meaning("group", "name", "group machinegroup gruppe maschinengruppe"),
    Meaning(
        "operation",
        "name",
        "step sequence seq opseq operationsequence operationorder routingstep operation op oper o task stage process "
        "position pos activity arbeitsgang vorgang schritt etape operacion 工序 工程 операция",
        r"\b(step|sequence|seq|operation|oper|op)\b(?! \d+$)|folge|vorgang|工序|공정",
    ),
    Meaning(
        "job",
        "name",
        "job j workorder wo productionorder order auftrag commande trabajo 作业 订单 ジョブ заказ",
        r"\b(job|order|lot|batch|bom|routing)\b|auftrag|stue?ckliste|arbeitsplan",
    ),
    Meaning("part", "name", "part workpiece product item article sku teil artikel piece pieza 工件 деталь"),
    Meaning("step-name", "name"),
    Meaning("machine-time", "time"),
    Meaning("machine-power", "power"),
    Meaning("unit", "name", "unit timeunit uom einheit"),
    Meaning("from", "name", "from frommachine origin source von 从"),
    Meaning("to", "name", "to tomachine destination target nach 到"),
    Meaning("name", "name", "name id no nr number code bezeichnung 名称"),
    Meaning("idle-policy", "name", "idlepolicy"),
    Meaning("depot-power", "power", "depotpower"),
    Meaning("real-times", "time", "realtimes"),
)
MEANINGS = {meaning.name: meaning for meaning in _IN_ORDER}

SHEET_MEANINGS = (
    *("operations", "powers", "machines", "jobs", "travel", "travel-power", "settings", "special-trips"),
    *("machine-order", "step-times", "schedule"),
)
SHEET_LACKS = {
    r"set.?up|change.?over|r[uü]e?st|换型|换模": MEANINGS["setup"].lack,
    r"shift|calendar|\bbreak|maintenance|downtime|holiday|availab|schicht|kalender|wartung|班次": MEANINGS[
        "shift"
    ].lack,
    r"vehicles|fleet|agvs|fahrzeuge": MEANINGS["vehicles"].lack,
    r"tariff?\b|(energy|electricity|power).?price|strompreis|电价": "prices of electricity",
    r"\bbom\b|bill of|preceden|predecess|dependenc|stückliste": MEANINGS["predecessor"].lack,
}
"""Patterns for the titles of sheets that would change the plan, each with what the plan would miss."""
