"""The usual words of a table in languages beyond English and German."""

import re

_WORDS = {
    "cycles": r"ciclos|cicli|cykle|cykli|цикл\w*|(?:循环|循環|周期)(?:次?[数數])?|サイクル数?|繰り?返し?数",
    "hours": r"heures|horas|ore|godzin\w?|час(?:ы|ов)?|小[时時]",
    "time": r"temps|durée|tiempo|czas|время|наработка|(?:失效|故障|试验|試験|破断)?(?:时间|時間)",
    "life": r"vida|durata|долговечность|ресурс|[寿壽]命",
    "temperature": r"температура|[温溫]度",
    "humidity": r"humedad|umidità|влажность|(?:相对|相対)?[湿濕]度",
    "stress": r"contrainte|esfuerzo|naprężenie|напряжение|应力|応力|應力",
    "load": r"carga|carico|obciążenie|нагрузка|载荷|负载|荷重|負荷",
    "voltage": r"voltaje|电压|電[圧壓]",
    "status": r"état|statut|résultat|estado|resultado|stato|esito|статус|состояние|результат"
    r"|状[态態]|狀態|[结結]果|判定",
    "count": r"cantidad|quantité|количество|数量|[个個]数",
    "specimen": r"éprouvette|probeta|provino|образец|样品|试样|試料|試験片",
    "MPa": "мпа",
    "kN": "кн",
    "kV": "кв",
    "h": "ч",
}
# Chinese and Japanese put no space between words, so only other letters end one there.
_LETTER = r"[A-Za-zÀ-ɏЀ-ӿ]"
_FOREIGN = re.compile(
    rf"(?<!{_LETTER})(?:{'|'.join(f'(?P<{word}>{others})' for word, others in _WORDS.items())})(?!{_LETTER})", re.I
)

# Marks, spelled as `mark_of` spells them.
FAILURE_WORDS = (
    "rupture rompu rompue casse defaillance fallo falla falha roto rotura rottura rotto guasto отказ разрушен "
    "разрушение 失效 故障 断裂 破坏 破断 破壊 不合格"
)
RUNOUT_WORDS = (
    "nonrompu nonrompue sansrupture censure suspendu suspendido censurado sinfallo sospeso censurato безотказа "
    "безразрушения неразрушен исправен 未失效 未断裂 未断 未破坏 截尾 删失 正常 合格 "
    "未破断 未破壊 未故障 打ち切り 打切り"
)


def in_english(header: str) -> str:
    return _FOREIGN.sub(lambda match: f" {match.lastgroup} ", header).strip()
