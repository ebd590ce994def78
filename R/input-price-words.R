# The names of prices in German, French, Spanish, Portuguese, Italian, Dutch,
# Polish, Swedish, Turkish, Russian, Chinese, Japanese and Korean.

price_words <- list(
  adjusted = c(
    "\u8abf\u6574\u5f8c\u7d42\u5024", "\u4fee\u6b63\u7d42\u5024",
    "\uc218\uc815\uc885\uac00", "\u590d\u6743\u6536\u76d8\u4ef7",
    "\u590d\u6743\u6536\u76d8"
  ),
  open = c(
    "er\u00f6ffnung", "eroeffnung", "er\u00f6ffnungskurs", "erster",
    "ouverture", "apertura", "abertura", "openingskoers", "otwarcie",
    "\u00f6ppningskurs", "a\u00e7\u0131l\u0131\u015f", "acilis",
    "\u043e\u0442\u043a\u0440\u044b\u0442\u0438\u0435",
    "\u043e\u0442\u043a\u0440", "\u5f00\u76d8", "\u5f00\u76d8\u4ef7",
    "\u958b\u76e4", "\u958b\u76e4\u50f9", "\u59cb\u5024", "\uc2dc\uac00"
  ),
  high = c(
    "hoch", "h\u00f6chstkurs", "tageshoch", "haut", "plus_haut", "m\u00e1ximo",
    "maximo", "m\u00e1xima", "maxima", "massimo", "hoog", "najwy\u017cszy",
    "najwyzszy", "h\u00f6gsta", "y\u00fcksek", "yuksek",
    "\u043c\u0430\u043a\u0441\u0438\u043c\u0443\u043c",
    "\u043c\u0430\u043a\u0441", "\u6700\u9ad8", "\u6700\u9ad8\u4ef7",
    "\u6700\u9ad8\u50f9", "\u9ad8\u5024", "\uace0\uac00"
  ),
  low = c(
    "tief", "tiefstkurs", "tagestief", "bas", "plus_bas", "m\u00ednimo",
    "minimo", "m\u00ednima", "minima", "laag", "najni\u017cszy", "najnizszy",
    "l\u00e4gsta", "d\u00fc\u015f\u00fck", "dusuk",
    "\u043c\u0438\u043d\u0438\u043c\u0443\u043c", "\u043c\u0438\u043d",
    "\u6700\u4f4e", "\u6700\u4f4e\u4ef7", "\u6700\u4f4e\u50f9", "\u5b89\u5024",
    "\uc800\uac00"
  ),
  close = c(
    "schluss", "schlusskurs", "cl\u00f4ture", "cloture", "fermeture", "cierre",
    "fechamento", "fecho", "chiusura", "slotkoers", "zamkni\u0119cie",
    "zamkniecie", "st\u00e4ngningskurs", "kapan\u0131\u015f", "kapanis",
    "\u0437\u0430\u043a\u0440\u044b\u0442\u0438\u0435", "\u6536\u76d8",
    "\u6536\u76d8\u4ef7", "\u6536\u76e4", "\u6536\u76e4\u50f9", "\u7d42\u5024",
    "\uc885\uac00"
  ),
  settle = c(
    "abrechnungspreis", "\u7ed3\u7b97\u4ef7", "\u7d50\u7b97\u50f9",
    "\u6e05\u7b97\u5024"
  ),
  last = c(
    "zuletzt", "letzter", "dernier", "\u00faltimo", "ultimo", "laatste",
    "ostatnio", "senaste", "\u015fimdi", "\ud604\uc7ac\uac00",
    "\u6700\u65b0\u4ef7"
  ),
  price = c(
    "kurs", "cours", "precio", "pre\u00e7o", "preco", "prezzo", "koers",
    "fiyat", "\u0446\u0435\u043d\u0430", "\u4ef7\u683c", "\u50f9\u683c",
    "\u4fa1\u683c", "\uac00\uaca9", "\u5355\u4f4d\u51c0\u503c",
    "\u57fa\u6e96\u4fa1\u984d"
  )
)
