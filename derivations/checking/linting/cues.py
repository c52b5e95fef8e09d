"""What the words around a formula say of it. They can excuse a formula, and seldom count against one."""

import re

from derivations.reading.manuscripts import Link


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"\n\s*", "", text), re.I)


_DENIED_BEFORE = _pattern(
    r"""\b(?:(?:not true|not the case|false|wrong|incorrect|mistake|error|fallacy|tempt\w+) (?:that|to|is to)
    |common (?:mistake|error|slip|misconception)|wrongly|mistakenly|erroneous\w*|incorrectly|misprint\w*|errat(?:um|a)
    |true or false|(?:find|spot) the (?:error|mistake)|which of|whether|contradiction|absurd\w*|would (?:mean|imply)
    |(?:do not|don't|never|cannot|can't|must not) (?:write|say|have|conclude|claim|assume))\b
    |\b(?:not|nor|rather than|instead of|suppose|if)(?: that)?\W*\Z"""
)
_DENIED_AFTER = _pattern(
    r"""\A[^$]{0,30}?\b(?:(?:is|are|was|be) (?:\w+ly |of course )?(?:false|wrong|incorrect|not (?:true|right|correct|valid)
    |untrue|absurd|impossible|an? (?:\w+ )?(?:mistake|misprint|typo|error|slip))|contradiction
    |(?:does|do|need) not (?:\w+ )?hold|fails\b|should (?:read|have)|sic\b)"""
)
_SOLVED = _pattern(
    r"""\b(?:solv\w+|solutions? (?:of|to)|roots? of|equations?(?! ?[\\(\d@])|equat(?:e|es|ing)|satisf\w+|such that|for which
    |at which|conditions?|constraints?|requir\w+|we (?:need|want)|must|hypothes[ie]s|equilibri\w+|steady.state|balanc\w+
    |fixed point|find (?:the|all|\$)|setting|set to|cross(?:es)?|intersect\w*|break.even|postulat\w+|models?(?: is| as|:))(?!\w)"""
)
_SUPPOSED = _pattern(
    r"""\b(?:if|iff|when|whenever|where|unless|until|provided|suppos\w+|assum\w+|let|set|put|take|given|case|for|with|while
    |defin\w+|impose)(?: that| also| further)?(?:[^,.;]{0,60}\b(?:and|or))?[\s:;}$(\\\[]*\Z"""
)
_RESTRICTED = _pattern(
    r"""\A[\s,;.(]*(?:\\\w+\{)?\W*(?:(?:holds|is true|exactly|precisely) )?(?:only|iff|if and only|unless|has (?:\w+ ){1,3}(?:root|solution)
    |(?:if|when|at|for|provided|where|with)\b[^.;]{0,40}?(?<![<>!])=(?!\s*\d\s*,))"""
)
_ROUGHLY = _pattern(r"(?<!\\)\b(?:about|approx\w*|roughly|around|nearly|almost|rounded|rounding|nearest)\b")
_IN_A_LIMIT = _pattern(
    r"\b(?:small|large|rare|short|first.order|neglect\w*|ignor\w+|limit|approximat\w+)\b|\\ll|\\to\b"
)
_CONDITIONAL = _pattern(
    r"\b(?:if|when|whenever|at|for|unless|or|were|e\.g|case|from|to|between|versus|test\w*|hypothes\w+)\b"
)
_CONCLUDES = _pattern(
    r"\b(?:so|then|thus|hence|therefore|giv(?:es?|ing)|get|yield\w*|obtain\w*|find|have|is|makes)\b"
)
_CHANGES = _pattern(
    r"""\b(?:now|instead|another|other|second|next|doubl\w+|halv\w+|half|twice|tripl\w+|increas\w+|decreas\w+|reduc\w+|rais\w+
    |chang\w+|different|similarly|likewise|denot\w+|respectively|whereas|contrast|but|however|were|would|general\w*|any|later
    |women|men|males?|females?|unexposed|controls?)\b|\A(?:be|is|for) (?:the|an?)\b"""
)
_UNIT_VALUE = _pattern(
    r"\b(?:unit|unity|standard\w*|normali[sz]\w+|(?:re)?scal(?:ed|ing)|(?:is|of|to|equals?) (?:one|1)\b)"
)
_NOT_NUMBERS = re.compile(
    r"\\(?:mathb[bf]|bm|boldsymbol|vec|top|operatorname)|\^\{?T\b|\\(?:mathrm|text\w*|rm)\W*(?:E|P|Pr|[Vv]ar|[Cc]ov|SD|sd)\b"
)


def is_denied(link: Link) -> bool:
    """Whether the sentence quotes the formula without asserting it."""
    return bool(_DENIED_BEFORE.search(link.before[-200:]) or _DENIED_AFTER.search(link.after))


def is_premise(link: Link) -> bool:
    """Whether it is supposed, to be solved, or claimed only for special values."""
    opens_chain = link.place == 0
    is_posed = _SOLVED.search(link.before[-160:]) or _SUPPOSED.search(link.before[-90:])
    return bool((opens_chain and is_posed) or _RESTRICTED.search(link.after))


def is_qualified(link: Link) -> bool:
    """Whether the words after it say in which case it holds."""
    return bool(re.match(r"(?:\\\w+|\W)*+(?:when|if|at|with|for|in (?:the|a|group))\b", link.after))


def is_universal(link: Link) -> bool:
    """Whether it is claimed for every value of its names, or at least every positive one."""
    words = f"{link.before[-120:]} {link.after[:60]}"
    has_range = re.search(
        r"[<>≤≥]|\\[lg]eq?\b|\\in\b|between|probabilit|small|large|enough|\bwith\b",
        re.sub(r"(>|\\geq?) ?0(?!\.\d)", "", words),
    )
    return bool(re.search(r"\b(?:for (?:all|every|any)|always|forall)\b", words, re.I)) and not has_range


def names_a_method(link: Link) -> bool:
    """Whether the number may come from an approximate method, and so be off by more than its rounding."""
    return bool(
        re.search(r"\bapproximat(?:ion|e[sd]?|ing)\b|rule of|\brough", f"{link.before} {link.after}", re.I)
    )


def is_rough(link: Link) -> bool:
    return link.relation == "≈" or bool(_ROUGHLY.search(f"{link.before[-60:]} {link.after[:30]}"))


def speaks_of_a_limit(link: Link) -> bool:
    return bool(_IN_A_LIMIT.search(f"{link.before} {link.after}"))


def is_passing(link: Link) -> bool:
    """Whether a value is given for the moment only, as in "at t = 0" or "k = 1, 2, 3"."""
    return bool(
        _CONDITIONAL.search(link.before[-40:]) or re.match(r"[,;]?\s*(?:or|to|and)?[\s$]*[\d\\]", link.after)
    )


def concludes(link: Link) -> bool:
    return bool(_CONCLUDES.search(link.before[-60:]))


def changes_the_case(words: str) -> bool:
    return bool(_CHANGES.search(words))


def sets_a_unit(words: str) -> bool:
    return bool(_UNIT_VALUE.search(words))


def may_not_be_numbers(link: Link) -> bool:
    """Whether its names may be matrices, or operators such as an expectation."""
    return bool(
        _NOT_NUMBERS.search(link.text) or re.search(r"\bmatri[xc]|\boperators?\b", link.before + link.after)
    )
