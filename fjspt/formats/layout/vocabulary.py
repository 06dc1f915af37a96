"""The headings and titles that say what a column or a sheet means. `--map` serves for all others."""


def _of_a_restart(english: str, german: str) -> str:
    return " ".join(
        [f"{word}{english}" for word in ("restart", "startup", "warmup", "heatup", "switchon", "turnon")]
        + [f"{word}{german}" for word in ("anlauf", "wiederanlauf", "hochlauf", "aufheiz", "aufwarm")]
    )


WORDS = {
    "job": "job j productionorder manufacturingorder mo workorder wo order auftrag fertigungsauftrag aufnr commande of "
    "auftrage fertigungsauftrage orden pedido trabajo 作业 订单 工单 ジョブ заказ",
    "part": "part workpiece product item lot batch article sku teil artikel produkt sachnummer matnr piece "
    "pieza articulo 工件 零件 деталь",
    "operation": "step sequence seq opseq oprseq operationsequence operationorder routingstep operation op oper o task "
    "stage process position pos activity arbeitsgang vorgang vornr schritt etape operacion 工序 工程 операция",
    "machine": "machine m mc mach assignedmachine eligiblemachine resource workcenter workcentre wc workctr "
    "workstation station equipment "
    "maschine maschinen arbeitsplatz arbeitsplatze arbpl maquina macchina 机器 设备 机床 機械 станок",
    "group": "group machinegroup resourcegroup resourcegrp gruppe maschinengruppe ressourcengruppe",
    "time": "processingtime processtime proctime time duration dur pt runtime cycletime operationtime optime "
    "machinetime machiningtime standardtime stdtime timeperpiece timeperunit timeperpart piecetime unittime "
    "timeperlot timeperbatch timeperload lottime batchtime fixedtime prodstandard maschinenzeit zeitjestuck "
    "zeitprostuck te bearbeitungszeit stuckzeit zeit dauer "
    "duree temps tiempo duracion 加工时间 时间 工时 время длительность",
    "unit": "unit timeunit uom einheit",
    "start": "start starttime begin begintime starts startsat plannedstart scheduledstart startdate beginn startzeit "
    "anfang debut inicio 开始 开始时间 начало",
    "end": "end endtime finish finishtime completion completiontime ends endsat stop plannedend scheduledend enddate "
    "ende endzeit fin 结束 结束时间 完成时间 конец",
    "release": "release releasetime releasedate earlieststart ready readytime arrival arrivaltime available "
    "availablefrom freigabe 释放时间 到达时间",
    "deadline": "deadline due duedate duetime dueby latestend latestfinish termin liefertermin frist echeance "
    "交货期 截止时间 срок",
    "soft-due": "softduedate softdue softdeadline",
    "pinned-start": "pinnedstart pinnedat fixedstart frozenstart firmstart",
    "processing-power": "processingpower processpower procpower workingpower workpower operatingpower runningpower "
    "runpower productionpower activepower machiningpower cuttingpower busypower powerprocessing powerworking pproc "
    "pprocessing pwork power leistung puissance potencia 加工功率 功率 мощность",
    "idle-power": "idlepower idlingpower standbypower noloadpower poweridle powerstandby pidle idle standby "
    "leerlaufleistung leerlauf 空载功率 空闲功率 待机功率",
    "operation-power": "operationpower",
    "transport-power": "transportpower transportationpower travelpower agvpower vehiclepower pagv ptransport "
    "loadedpower powerloaded 运输功率",
    "empty-power": "emptypower emptyrunpower powerempty emptytravelpower unloadedpower leerfahrtleistung",
    "setup-power": "setuppower changeoverpower powersetup psetup rustleistung",
    "restart-time": _of_a_restart("time", "zeit"),
    "restart-power": _of_a_restart("power", "leistung"),
    "restart-energy": _of_a_restart("energy", "energie"),
    "base-power": "basepower baseload baseloadpower commonpower facilitypower grundlast",
    "transport-price": "transportprice transportenergyprice vehicleenergyprice",
    "price-period": "priceperiod tariffperiod pricesrepeatafter",
    "family": "family setupfamily setupgroup setupclass setupcode setupkey setuptype changeovergroup partfamily "
    "productfamily jobfamily operationfamily setupfor initialfamily currentfamily initialsetupfamily familie "
    "teilefamilie produktfamilie rustfamilie rustgruppe famille familia 产品族",
    "energy": "energy energyconsumption kwh energie energia 能耗",
    "travel-time": "traveltime transporttime transportationtime transfertime movetime travel transport transportzeit "
    "运输时间",
    "from": "from frommachine origin source von 从",
    "to": "to tomachine destination target nach bis 到",
    "name": "name id no nr number code bezeichnung 名称",
    "idle-policy": "idlepolicy",
    "depot-power": "depotpower",
    "real-times": "realtimes",
    "quantity": "quantity qty orderquantity orderqty prodqty productionquantity quantitytoproduce targetquantity "
    "targetqty totalorderquantity auftragsmenge gesamtmenge sollmenge stuckzahl gamng count pieces pcs "
    "batchsize lotsize loadsize piecesperload partsperload piecesperbatch partsperbatch "
    "demand amount ordered menge anzahl stuck stk quantite cantidad cant "
    "unidades pezzi aantal 数量 件数",
    "base-quantity": "basequantity baseqty processquantity processqty piecespercycle partspercycle cavities "
    "basismenge bmsch",
    "rate": "rate runrate speed throughput cadence uph pph jph",
    "setup": "setup setuptime changeover changeovertime tr rustzeit",
    "wait": "waitafter wait waittime waitingtime queuetime lag coolingtime dryingtime curingtime liegezeit",
    "alternative": "alternatemachine alternativemachine altmachine alternateworkcenter alternateworkcentre "
    "alternativeworkcenter alternativeworkcentre altworkcenter altworkcentre altwc alternateresource "
    "ausweichmaschine ausweicharbeitsplatz",
    "shift": "shift calendar availability workinghours openinghours schicht 班次",
    "machine-count": "capacity copies kapazitat 台数",
    "vehicles": "vehicles agvs fleet fleetsize numberofvehicles numberofagvs noofvehicles noofagvs numvehicles "
    "vehiclecount agvcount forklifts numberofforklifts fahrzeuge anzahlfahrzeuge",
    "operator": "operator worker employee mitarbeiter werker 工人",
    "efficiency": "efficiency oee",
    "predecessor": "predecessor after dependson prerequisite requires successor vorganger nachfolger",
    "description": "description desc text kurztext ltxa1 beschreibung 描述",
    "other": "note comment remark customer priority weight cost price total totaltime sum summe gesamt min minimum max "
    "maximum mean average index row line status date week year tool bemerkung lfdnr unnamed0 备注 序号",
}
"""Whole headings, without spaces or accents. Of two columns with one meaning, that with the earlier word wins."""


def _power(states: str, words: str = "power|kw|consumption") -> str:
    return rf"^(?=.*\b({states})\b)(?=.*\b({words})\b)"


_RESTARTING = r"restart|(start|warm|heat)(ing)? ?up|(switch|turn)(ing)? (off )?on|(wieder)?anlauf\w*|aufheiz\w*"

CLUES = (
    (
        "other",
        r"\b(costs?|prices?|scrap\w*|stocked|complete|done|notes?|comments?|remarks?|instructions?|status|type|class"
        r"|set ?up (no|nr|number|by|date|start\w*|end|sheet)|(machine|resource) family"
        r"|category|(lead|on|flow|slack) time|past due|amount due|power (factor|supply|saved)|distance|peak|aux"
        r"|(send ahead|delivered|confirmed|produced|finished|received|yield) (qty|quantity)|(qty|quantity) "
        r"(completed|produced|delivered|producing)|transfer (batch|qty)|(hourly|labou?r|burden|overhead|feed) rate)\b"
        r"|kosten|preis|ausschuss|gutmenge|geliefert|ruckgemeldet|durchlauf|成本|价格",
    ),
    ("description", r"\b(desc|descr|description|text)\b|beschreibung|kurztext|描述"),
    ("family", r"\bfamily\b"),
    ("alternative-time", r"^(?!.*set ?up)(alt|alternat\w+|backup)\b.*\b(time|min|hrs|hours)\b|ausweich\w*zeit"),
    ("setup-power", _power("set ?up|change ?over", "power|kw")),
    ("setup-energy", r"^(?=.*(set ?up|change ?over))(?=.*\b(energy|[km]?wh|consumption)\b)"),
    ("teardown", r"tear ?down|abrue?st"),
    (
        "setup",
        r"set ?up|\bset (hours|hrs)|change ?over|make ?ready|tool change|rue?st(en|zeit|ung)|reglage|preparaci"
        r"|准备|换[型模]|段取",
    ),
    ("restart-energy", _power(_RESTARTING, "energy|[km]?wh|[km]j")),
    ("restart-power", _power(_RESTARTING, "power|kw")),
    ("restart-time", _power(_RESTARTING, "time|duration|min|minutes|h|hrs|hours|s|sec|seconds")),
    ("base-power", r"\bbase (load|power)\b|grundlast"),
    ("restart", r"\b(restart|start ?up|warm ?up|shut ?down|(switch|turn)(ing)? (on|off))\b"),
    ("idle-power", _power("idle|idling|standby|waiting")),
    ("empty-power", _power("empty|unloaded")),
    ("transport-power", _power("transport|travel|agv|vehicle")),
    ("processing-power", _power("processing|running|working|operating|machining|cutting|busy")),
    (
        "rate",
        r"\b(rate|throughput|uph|pph)\b|\b(per|pro|je|por|par) (h|hr|hour|hora|heure|std|stunde|min|minute|shift)$"
        r"|产能",
    ),
    ("deadline", r"liefer ?(termin|datum|woche|kw)|(end|^)termin\b|spatest|livraison|entrega|交[货期]|[纳納]期"),
    ("processing-power", r"\b(power|kw)\b(?! (saw|press|hammer|drill|wash))|^(processing|working|running)$"),
    ("energy", r"\b(energy|[km]?wh)\b|energie|能耗"),
    (
        "travel-time",
        r"\b(travel|transport\w*|transfer|transit|move)\b.*\b(time|min\w*|h|hrs|hours|next|prev\w*)\b|运输|搬运",
    ),
    (
        "predecessor",
        r"\b(pred\b|predeces|preced|depend|successor|parent|prev|next (op|job|step|ass)|waits? for|after job)"
        r"|blocked by|assembly seq|sub ?assembl|component of|goes into|vorga?e?nger|紧前|前[置道]",
    ),
    ("wait", r"\b(wait\w*|queue|lag|delay)\b|\b(cool|cur|dry|rest)\w* (time|hrs|hours|min)|liegezeit|wartezeit|等待"),
    ("vehicles", r"\b(vehicles|agvs|fleet|forklifts|(vehicle|agv) count)\b"),
    (
        "machine-count",
        r"\b(number|num|nb|no|nr|n|count|qty|anzahl|parallel|available) (of )?(machines|maschinen|stations|resources)\b"
        r"|\b(machines?|station) (count|qty|quantity)\b|\bcapacity\b|maschinenanzahl|机器数|设备数",
    ),
    (
        "quantity",
        r"\b(quantity|quantities|qty|qte|(lot|batch|order) size|demand|of (parts|units|items))\b"
        r"|^(?!.*\b(per|time|min|sec|hrs|h)\b).*\b(pieces|pcs)\b"
        r"|menge|stue?ckzahl|losgro|cantidad|quantit|数量|批量|колич|수량",
    ),
    ("count", r"^(number|no|count) of |^(num|n) (op|job)"),
    ("efficiency", r"\b(efficiency|oee|(speed|time) factor)\b|zeitgrad|效率"),
    (
        "shift",
        r"\b(shifts?|calendar|breaks?|downtime|maintenance|holidays?|availab\w+ (until|to|hours|hrs)|unavailable"
        r"|(working|opening) hours|hours per (day|week))\b|schicht|wartung|班次",
    ),
    ("alternative", r"\b(alt|alternat\w+|backup) (machine|work ?cent|wc|resource)|ausweich|alternativ\w* ?(masch|arb)"),
    ("second-machine", r"\b(second(ary)?|additional|also needs) (machine|work ?cent\w+|wc|resource)|^resource 2$"),
    ("deadline", r"\b(due|deadline|(delivery|ship|required|need(ed)?( by)?|promised?) (date|week|day))\b|fa?e?llig"),
    ("release", r"\b(released?|earliest|fruhest\w*|arrival)\b(?! (no|nr|num\w*|id)$)"),
    ("job", r"^(bill of )?material( \w+)?$"),
    (
        "other",
        r"\b(modified|created|updated|prio\w*|weight|colou?r|diameter|length|width|height|thickness|depth|rank|material"
        r"|tools?|fixture|program|drawing|revision|max(imum)?|minimum|average|avg|mean|idle|temp(erature)?|tolerance)\b"
        r"|gewicht|类型|优先",
    ),
    ("start", r"\b(start\w*|begin)\b|开工"),
    ("end", r"\b(end|ending|finish|completion)\b|完工"),
    (
        "time",
        r"\b(time|duration|hrs?|hours|minutes|mins|seconds|secs|duree|temps|tiempo|tempo|prod standard)\b|. (min|sec)$"
        r"|(zeit|dauer)\b|^(std|sec|vorgabe\w*)$|时间|工时|時間|시간|врем",
    ),
    (
        "machine",
        r"\b(machines?|resources?|work ?cent\w+|wc|station|location|cell|poste)\b|maschine|arbeitsplatz|机器|设备|설비",
    ),
    ("operation", r"\b(step|sequence|seq|operation|oper|op)\b(?! \d+$)|folge|vorgang|工序|공정"),
    ("job", r"\b(job|order|lot|batch|bom|routing)\b|auftrag|stue?ckliste|arbeitsplan"),
)
"""Patterns for a part of a heading, in lower case and with a space between its words. They make a meaning likely.

The first that fits is taken, so `Set-up cost` is of no use, and `Set-up time` is no processing time.
"""

SHEET_CLUES = (
    ("setup", r"set ?up|change ?over|\brue?st|换[型模]"),
    (
        "shift",
        r"shift|calendar|\bbreaks?\b|maintenance|downtime|holiday|availab|working hours|schicht|kalender|wartung|pausen"
        r"|arbeitszeit|班次",
    ),
    ("vehicles", r"vehicles|fleet|agvs|forklifts|fahrzeuge"),
    ("tariff", r"tariff?s?\b|(energy|electricity|power) ?price|strompreis|电价"),
    ("predecessor", r"\bbom\b|bill of|preceden|predecess|dependenc|stuckliste"),
)
"""The same for the titles of sheets that would change the plan."""

FORECAST = r"forecast|outlook|budget|prognos|vorschau|planbedarf"
"""Titles of lists that look like orders, and are none."""

_VEHICLE = r"(vehicle|agv|amr|forklift|truck|cart|transporter|fahrzeug|stapler|车辆|小车)( (id|no|nr|number|name))?"
_KIND = r"(family|part|product|job|item|type|colou?r|material|set ?up|familie|teil)"
CHANGEOVER_WORDS = {
    "from": rf"({_KIND} )?(from|von|before|prev|previous|preceding|predecessor|old|vorher)( {_KIND})?",
    "to": rf"({_KIND} )?(to|nach|after|next|following|successor|new|nachher)( {_KIND})?",
}
FLEET_WORDS = {
    "vehicle": _VEHICLE,
    "vehicles": r"count|quantity|qty|units|anzahl|number of \w+|how many",
    "transport-power": r"(loaded |driving )?(power|leistung)( loaded)?( k?w)?|loaded",
    "empty-power": r"(power )?(empty|unloaded|no load)( runs?)?( power)?( k?w)?",
}
TRIP_WORDS = {
    "vehicle": _VEHICLE,
    "operation": r"(to|for|next) (operation|op|step)",
    "start": r"(depart\w*|leaves?|pick ?up|abfahrt)( (time|at))?",
    "end": r"(arriv\w+|delivery|drop ?off|ankunft)( (time|at))?",
    "trip-number": r"trip (no|nr|number)",
}
ORDER_WORDS = {
    "job": r"reference|referenz|bestellung|production"
    r"|(prod|production|sales|customer|shop|planned) order( (no|nr|number|id))?",
    "part": r"material( ?(no|nr|number|nummer))?|source no",
    "quantity": r"units|(qty|quantity) (ordered|required|to make)|(ordered|required|planned) (qty|quantity)",
    "deadline": r"delivery|required|needed|basic (finish|fin|end)( date)?|eck ?end(e|termin)|gltrp"
    r"|req due date|(required|need(ed)?|finish|complete|deliver|ship) by|promised|date (required|needed|promised|due)",
    "release": r"not before|(material|mat) (available|ready)( (date|on|from))?",
}
"""Whole headings that mean this only in a list of changeovers, of vehicles, of trips or of orders."""

A_PIECE = (
    r"\b(per|pro|je|a) (?=\d+$|(\d+ )?(pcs?|pieces?|parts?|units?|ea|each|items?|stk?|stuck)\b)(?P<count>[1-9]\d*)?"
    r"|\b(cycle|takt|each|piece time|unit time|prod standard|te)\b|stue?ckzeit|taktzeit|zykluszeit|单件"
)
A_LOT = (
    r"\b(per|pro|je|a) (lot|batch|load|order|job|los|charge|auftrag)\b|\b(lot|batch|fixed|fix) (time|hours|hrs|min)"
    r"|^total|^gesamt"
)
RUN_TIME = r"^run ?time\b|^machine time|^maschinenzeit"
WHOLE_JOB = r"\b(actual|planned|expected|estimated|est|remaining|scheduled)\b|erwartet|geplant"
"""What the heading or the unit of a time says that it is for: surely a piece, surely a lot, and likely each of them."""

LOT_SIZE = r"(lot|batch|load) ?size|(pieces|parts|pcs) per (lot|batch|load)|losgro|chargengro"
OF_A_PART = r"material|\b(bom|routing|route|recipe)\b|stue?ckliste|arbeitsplan\b"
STANDARD_FORMATS = {"hp": "h/pc", "mp": "min/pc", "ph": "pcs/h", "pm": "pcs/min", "hr": "h/lot"}
STANDARD_BASES = {"e": "1", "c": "100", "m": "1000", "t": "10000"}
"""Epicor's codes for the unit of a time, and for how many pieces it is."""

WEIGHT = r"((tardiness|lateness|late|priority|job|order) )?weight|(late |tardiness )?penalty|importance|gewicht(ung)?"
PRIORITY = r"^(?!.*(machine|resource|alt)).*(\bprio|urgency|dringlich|优先)"
PRIORITY_WORDS = (
    "low,lowest,very low,not urgent,niedrig,gering",
    "normal,medium,med,standard,regular,mittel",
    "high,important,hoch,wichtig",
    "urgent,rush,hot,critical,highest,very high,very urgent,dringend,eilig,eil,sehr hoch",
)
"""From the least urgent to the most."""

YES = ("x", "×", "✓", "✔", "yes", "y", "true", "ja", "j", "wahr", "oui", "1")
NO = ("no", "n", "false", "nein", "falsch", "non", "0")
"""The marks in a column that asks yes or no."""

EVERY = ("", "*", "all", "any", "all machines", "alle")
AT_FIRST = ("start", "initial", "first", "none", "empty", "idle", "clean", "anfang")
"""Among changeovers: every machine or family, and the state of a machine that has run nothing yet."""

SETUP_FILLERS = (
    r"\b(set ?ups?|change ?overs?|rue?st\w*|times?|matrix|matrices|table|on|at|for|of|in|the|from|to|family|families"
    r"|run|processing|min|mins|minutes|h|hrs|hours|sec|seconds)\b"
)
"""The words of a heading or a title about set-ups that name no machine."""

MACHINE_WORDS = (
    r"(lathe|mill|saw|drill|grind|press|laser|weld|wash|paint|turn|bor|bend|cutt|polish|deburr|pack|assembl|hon|broach"
    r"|punch|oven|furnace|robot|cnc|edm|vmc|hmc|bench|inspection|router|dreh|fra?e?s|sa?e?ge|bohr|schleif"
    r"|[车铣钻磨刨镗锯冲]床)(e|y|er|ing|en)?"
)
OUTSIDE_WORDS = (
    r"(extern\w*|sub ?con\w*|outsourc\w+|outside|osp|fremd\w*|supplier|vendor|lieferant|外协)"
    r"( (process\w*|service|work|vendor|supplier|op|operation))?"
)
CONTROL_KEY = r"control key|steuerschlussel|steus"
OUTSIDE_KEYS = ("pp02",)
"""SAP marks a step that is done outside by its control key."""
LEAD_TIME = (
    r"lead time|days out|turnaround|(outside|external|subcontract\w*) (time|days)|deliv\w* time|lieferzeit|plifz"
)
