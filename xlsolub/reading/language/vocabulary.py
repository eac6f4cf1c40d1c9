"""The words of headers, in lower case and with spaces for underscores."""

import re

from xlsolub.units.amounts import respellings
from xlsolub.units.words import END, START


def _any_word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"{START}(?:{pattern}){END}")


def _words(words: str) -> set[str]:
    return set(words.split())


RESPELLINGS = respellings(
    {
        r"co[- ]solvent": "cosolvent",
        r"(solvent|solv|solubility)(\d|[abc]\b)": r"\1 \2",
        r"^(t|temp|p|press)(k|degc|bar[ag]?|[mk]pa|psi[ag]?|atm)$": r"\1 \2",
        r"^([xyw])(etoh|meoh|ethanol|methanol|water|co2|cosolvent|cos)\b": r"\1 \2",
        r"^[xy]\d? ?[=:] ?(?=[tp]\b|temp|press|solub)": "",  # a statistician's names: X1 = T (K)
        r"^(?:extract(?:or|ion)|vessel|cell|oven|bath|operating|equilibrium|sys|system|exp|meas|measured|set)"
        r" (?=[tp]\b)": "",
        r"^(?:oven|bath|vessel|cell)(?=( sp| pv)?\W*°[cf])": "t",
    }
)
_IDENTIFIER = (
    r"(?:(?:canonical|isomeric|standard) )?(?:smiles|inchi ?(?:key)?|cas ?(?:no|nr|number|rn)?"
    r"|(?:molecular |chemical )?formula|(?:pubchem )?cid|(?:pubchem|chembl|drugbank) id)"
)
_ON_A_SCALE = r"( (deg ?|o)?[kcf])?"
# Headers of columns that describe a point and are not measured. Each must match whole.
LABELS = {
    role: re.compile(pattern)
    for role, pattern in {
        "name": r"(solute|compound|substance|drug|dye|component|chemical|solid|species|analyte|api|molecule)s?"
        r"( name)?|((common|iupac) )?name|name of (the )?(solute|compound)"
        r"|stoff|substanz|verbindung|soluto|soluté|compuesto|composé",
        "system": r"(system|data ?set|set|solute|compound) ?(id|no|number|code)|system|(data ?)?set",
        "sample": r"(sample|material|product)( name| id| code)?|id|code|(drug|substance|molecule|api) (id|code)",
        "identifier": rf"((solute|compound|drug) )?{_IDENTIFIER}( (of )?(the )?(solute|compound|drug))?",
        "solvent identifier": rf"solvent( [123])? {_IDENTIFIER}|{_IDENTIFIER} (of )?(the )?solvent( [123])?",
        "form": r"polymorph(ic form)?s?|((crystal(line)?|solid( state)?) )?form|(equilibrium )?solid phase"
        r"|hydrate|solvate|modifi[ck]ation|(.* )?(xrpd|pxrd|xrd)( .*)?|(residual|recovered|isolated|resulting) solids?"
        r"|(solid |crystal )?(form|phase) (of|at|after|in) (the )?(residue|solid|slurry\w*|equilibri\w+|\d+ ?\w*)"
        r"|(residual|residue|final|resulting|equilibrium|isolated)( solid| crystal)? form|bodenkörper|kristallform"
        r"|form[ea]( cristalline| cristalina| solide| sólida)?|polimorfo|fase sólida|phase solide|晶型",
        "variant": r"salt( form)?|isomer|enantiomer",
        "use": r"(used?|included?|keep|verwenden)( (in|for) (the )?(fit\w*|regression|model)| point| it)?"
        r"( y(es)? no?| 1 0)?",
        "exclude": r"(excluded?|omit(ted)?|skip|ignored?|leave out)( (from|in) (the )?(fit\w*|regression)| point)?"
        r"( y(es)? no?| 1 0)?",
        "source": r"(lab|labor|laborator(y|io)|laboratoire|institute?|institution|site)s?( name| id| code)?|authors?"
        r"|study|paper|publication|quelle|origin|measured by",
        "Mw": r"(solute )?(m ?w2?|mr|mol(ar|ecular)? ?(mass|weight|wt)|formula weight|masse molaire|masa molar"
        r"|molmasse|molare masse|m2?(?= k?g))( m ?w?)?"
        r"( (of )?(the )?solute)?( (k?g (per )?k?mol( 1)?|da))?",
        "Tm": rf"(solute )?(t ?(m|fus|melt)|m ?p|(melting|fusion) (point|temp\w*)( tm)?|schmelzpunkt){_ON_A_SCALE}",
        "Hfus": r"(solute )?((δ|d|delta)? ?(h ?(fus|m|melt)|fus ?h)|(enthalpy|heat) of (fusion|melting)"
        r"|(fusion|melting) enthalpy|schmelzenthalpie)( k?(j|cal) (per )?(mol|k?g)( 1)?)?",
        "basis": r"((fraction|composition|x|f) )?basis",
        "citation": r"doi|citation|references?|refs?( no)?|(data )?sources?|literature",
        "remark": r"remarks?|notes?|comments?|bemerkung(en)?|kommentar|remarques?|observaciones|flags?",
        "record": r"no|nr|n|index|unnamed \d+|entry|point|row.*|date|datum|time.*|operator|analyst|initials|binary .*"
        r"|(run|rep|replicate|repeat|trial|test|series|experiment|vial|day)( no| number| id)?|state of co2|method"
        r"|technique|apparatus|instrument|status|qc|outlier",
        "ignored": r"phase|t[cbr]( k)?|p[cr]( \w+)?",
    }.items()
}
STATE_NAMES = {
    "T": re.compile(
        rf"^\W*(?:t|θ|ϑ|т){END}"
        rf"|{START}(?:temp(?:[eé]rat\w+)?|isotherms?|clear point|sıcaklık|температура|دما){END}|温度"
    ),
    "P": re.compile(
        rf"^(?P<scale>(?:\W|10\S+ )*)(?:p|р){END}"
        rf"|{START}(?:press?(?:ures?|ion|ión|ione|ão)?|druck|basınç|давление|فشار){END}|压力|圧力"
    ),
    "rho": re.compile(rf"ρ|ϱ|{START}(?:rho|dens(?:ity|ité|idad|idade)?|dichte|плотность|d(?=\W+k?g)){END}|密度"),
}
_HARMLESS = _words("a b c d e in of the exp expt experimental measured t p abs absolute system 1")
HARMLESS = {"T": _HARMLESS, "P": _HARMLESS, "rho": _HARMLESS | {"ρ", "rho", "solvent", "fluid", "molar", "scf"}}
OF_THE_MEASUREMENT = _words(
    "bath test experiment measurement equilibrium equilibration slurry shaker incubation operating working vessel cell"
)
# Beside T, P or a density, these make it another quantity.
OTHER_QUANTITY = _words(
    "sub subl sublimation sat saturation vap vapor vapour s v crit critical r red reduced m melt melting fus fusion "
    "boiling ref reference ambient room drop diff difference value min h hr hours sec ln log partial solute solid "
    "crystal solution range separator separation collector"
)
REPLICATE = re.compile(rf"{START}(?:run|rep|repl|replicate|repeat|trial|test|sample|measurement) ?#?\d\d?(?!\d)|# ?\d")
CALCULATED = re.compile(
    rf"{START}[xysc]?\d?(?:cal|calc|calcd|calculat\w+|pred|predict\w+|fit|fitted|models?|corr|correl\w+|theor\w*|est"
    r"|estimated|ideal|id|berechnet|computed|simulated|smoothed|chrastil|bartle|mst|mt|kj|apelblat|jouyban|ja|nrtl"
    rf"|uniquac|wilson|eos|srk|peng|van'?t|λh|a?ard|a?ad|rd|mpd|mrd|residuals?|(?<!standard )(?<!std )deviations?){END}"
)
UNCERTAINTY = re.compile(
    rf"{START}(?:(?:(?:rel(?:ative)?|standard|std|expanded|combined)\.? )*(?:uncertaint\w+|unc|err(?:or)?)"
    rf"|(?:relative )?(?:standard|std?)\.? ?dev\w*|std|r?s\.?d|sem?|cv|ci|sigma|u(?: ?[rc]|95|[xy]\d?)?(?!\w* ?/ ?mo?l)"
    rf"|unsicherheit|fehler){END}|±|σ|δ|^s(?=\([xy])"
)
RELATIVE = _any_word(r"u ?r|rel|relative|rsd|cv")
NOT_SOLUBILITY = _any_word(
    r"yield|recovery|purity|flow|rate|enhancement|parameter|activity|coefficient|absorbance|area|feed|collected"
    r"|acentric|initial|limit|lod|loq|lower|upper|low|high|lit|literature|enthalpy|humidity|min|max|ph"
)
# Cells, whatever their header, that tell solid forms apart; and that only keep a record.
FORM = re.compile(
    r"(form[ea]?|polymorph|modifi[ck]ation|pattern) \w{1,5}|\w{1,7}[ -]form|anhydr(ate?|ous)|\w*(hydrate?|solvate?)"
    r"|amorph(ous)?|crystalline"
)
RECORD_VALUE = re.compile(
    r"(run|rep|repl|replicate|repeat|trial|day|isotherm|isobar)\W*\w{1,3}|\d{1,4}[-./]\d\d?[-./]\d{1,4}( [\d:]+)?"
    r"|(super|sub|near)-? ?critical( fluid)?|liquid|gas|vapou?r|fluid|scf?"
)
# Headers of words that describe a point and cannot change its value; and of those that may, though they keep a record.
DESCRIPTIVE = _any_word(
    r"class(es|ification)?|klasse|family|group|category|polarity|(solvent|solute|compound|drug) type|supplier|vendor"
    r"|manufacturer|hersteller|grade|batch|lot|charge|id|ids|key|code|names?|synonyms?|abbr\w*|smiles|inchi\w*|cas|doi"
    r"|formula|journal|title|year|url|link|file|credit|licen[cs]e|terms|source|ref\w*|project|notebook|split|fold|page"
)
FLUID = re.compile(r"((supercritical|sc)[ _])?(fluido?|fluide|medium|media|medio|milieu|vehicle|scf)([ _]name)?")
VERDICT = _any_word(
    r"status|qc|outlier|results?|outcome|qualifier|relation|censor\w*|sign|prefix|bound|limit|observations?|solub\w*"
    r"|befund|ergebnis|résultat|resultado|estado|état"
)
SOLVENT_CLASS = re.compile(
    r"((non|a)?-?polar[ ,-]*)?((a?protic|alcohol|ketone|ester|ether|alkane|hydrocarbon|aromatic|aliphatic|amide|nitrile"
    r"|chlorinated|halogenated|aqueous|organic|glycol|acid|amine|sul(f|ph)oxide)s?)?"
)
OF_AN_EXAMPLE = re.compile(r"computed( example)?, not measured")
TOTAL = re.compile(r"((sub|grand)[ -]?)?totals?\b.{0,20}|.{1,60} total|sums?\W*|summe|gesamt|合计|合計|итого")
SUMMARY = re.compile(
    r"(means?|(.{1,60} )?averages?|avg|mittelwert|median|min(imum)?|max(imum)?|count|n|s\.?d|std|stdev"
    r"|overall.*|a?ard.*|a?ad.*|rmsd?e?|mpd|mrd|r\^?2)[ :.%()]*( ?n ?= ?\d+\)| value)?"
)
