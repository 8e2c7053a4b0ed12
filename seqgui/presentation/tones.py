"""Colours that stay apart for colour-blind readers (Okabe and Ito), on a light or a dark ground."""

ON_LIGHT_AND_DARK = {
    "null": ("#0072b2", "#56b4e9"),
    "upper": ("#d55e00", "#ff9148"),
    "lower": ("#b0548c", "#e09ac2"),  # not green: "Too low" must not look like a pass
    "theory": ("#009e73", "#2fd0a4"),
    "accent": ("#c98a00", "#f0c14b"),
    "muted": ("#666666", "#ababab"),
    "ink": ("#1a1a1a", "#ececec"),
    "met": ("#006b4e", "#4fdab3"),
    "missed": ("#b33a00", "#ffa163"),
}
