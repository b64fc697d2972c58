"""For each difference that the audit finds: the correction, and what else in the paper rests on it.

These are readings of the paper, not computed. The audit fills in the braces, and the tests check each
statement that can be checked.
"""

CONSEQUENCES = {
    "Eq. (B10)": (
        "The second form needs eta t in place of eta in front of H. As printed it doubles b_2. No result depends on "
        "it: every table entry of the c route follows from the first form, which is right."
    ),
    "Eq. (D9)": (
        "The term 18 alpha eta^2 (1 + eta) needs (1 - eta)^3 below it, not (1 - eta)^2. As printed it gives "
        "b_4,1 = -162 for -144. No result depends on it: the tables and the critical point of the v route follow from "
        "Eq. (B4)."
    ),
    "Table I, b_4,2, exact": (
        "Read 880.152. The paper quotes this row from Post and Glandt (1986), and its optimal exponents rest on it. "
        "With the derived row their threshold moves {threshold}, and they move {exponents}."
    ),
    "Table I, b_4,3, exact": "Read -2623.23. It is quoted too, and has a part in that move of the optimal exponents.",
    "Table I, b_4,4, exact": "Read 3607.61. It is quoted too, and has a part in that move of the optimal exponents.",
    "Table IV, rho_c, v": "Read 0.4821. It is a slip in the last digit, and nothing depends on it.",
    "Table IV, rho_c, e": "Read 0.6088. It is a slip in the last digit, and nothing depends on it.",
    "Fig. 5, caption, alpha_c, e": "Read 0.703210. The value was cut, not rounded, and nothing depends on it.",
    "Section IV A, range of the optimal q": (
        "A positive q also exists in a window below the threshold, and none exists at very large alpha. The threshold "
        "and the five exponents are right for the b_4 that the paper quotes, and nothing depends on the statement."
    ),
    "Section IV C, order of Z": (
        "At low density the e route lies above the c route, as their b_4 do. The sentences before it speak of eta "
        "from about 0.2 to 0.4. Read with that lower end, the statement is right, and nothing depends on it."
    ),
}
