"""The colours of every chart and document."""

# Okabe and Ito's colours, which the colour-blind can tell apart.
BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
COLOURS = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY)
LEVEL_COLOURS = (*COLOURS, "#332288", "#999933", "#882255", "#44AA99", "#661100", "#AA4499")  # and some of Tol's
INK, MUTED, GREY, FAINT, GRID, WHITE = "#222222", "#555555", "#777777", "#C8C8C8", "#E8E8E8", "#FFFFFF"
OVER_BUDGET, FAINT_FILL = "#9A9A9A", "#F0F0F0"
