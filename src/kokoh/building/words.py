"""What the names of elements say, in Indonesian and English first.

A vocabulary is a string of words. A word matches whole, unless a `*` lets it run on at that end, as in German
compounds; `_` joins the words of a phrase. Case and accents do not count. Chinese and Japanese match anywhere.
"""

import re
import unicodedata
from collections import defaultdict
from enum import StrEnum
from functools import lru_cache

_LETTER = re.compile("[a-zа-я]")
_ACCENT = re.compile("[\u0300-\u036f]")
_NOT_WORDS = re.compile(r"[\W\d_]+")


class Word(StrEnum):
    COLUMN = "column"
    BEAM = "beam"
    BRACE = "brace"
    RAFTER = "rafter"
    TIE_BEAM = "tie beam"
    WALL = "wall"
    SHEAR_WALL = "shear wall"
    SLAB = "slab"
    HOLLOW = "hollow-core slab"
    ROOF = "roof"
    FOOTING = "footing"
    PILE = "pile"
    STAIR = "stair"
    CONFINING = "confining member"
    PARTITION = "partition"
    CLADDING = "cladding"
    FINISH = "finish"
    RAILING = "railing"
    PLANT = "plant"
    VOID = "void former"
    TEMPORARY = "formwork"
    NOT_BUILDING = "not part of the building"
    REINFORCED = "reinforced"


_VOCABULARY = {
    Word.COLUMN: """kolom tiang pedestal column* col pillar* post posts pilar* pilastro *stutze* poteau* колонн* стойк*
        柱 cot""",
    Word.BEAM: """balok ringbalok sloof sloop gording beam beams *girder* joist* purlin* rafter* lintel* viga* *trager
        unterzug* *balken *balk *ligger poutre* trave балк* ригел* прогон* 梁""",
    Word.BRACE: """bresing breising pengaku ikatan_angin brace braces bracing strut* diagonal* arriostr* riostra*
        contravent* *verband связ* раскос* 支撑 ブレース""",
    Word.RAFTER: "kuda_kuda kasau usuk jurai gording rafter* purlin* girt girts *sparren *pfette* correa* прогон* 檩",
    Word.TIE_BEAM: "sloof sloop tie_beam* tiebeam* grade_beam* balok_pengikat",
    Word.WALL: "dinding tembok wall walls shearwall* corewall* muro* parede* *wand mur voile* стен* 墙 壁",
    Word.SHEAR_WALL: """dinding_geser dinding_struktur* dinding_penahan shear_wall* shearwall* core_wall* corewall*
        retaining 剪力墙 耐震壁 muro_estruct* muro_pantalla диафрагм*""",
    Word.SLAB: "pelat plat lantai dak slab slabs floor floors losa* laje* forjado* *decke dalle* *vloer плит* 楼板 床",
    Word.HOLLOW: "hollow_core* hollowcore* hcs kanaalplaat* welfsel* hohldiele* alveolar* пустотн* 空心板",
    Word.ROOF: "atap roof roofs roofing dach* cubierta* telhado* toit* кровл* крыш* 屋顶 屋面 屋根",
    Word.FOOTING: """pondasi fondasi footplat* foot_plat* poer telapak pile_cap* pilecap* footing* foundation* zapata*
        sapata* cimentacion fundacao *fundament* fund fundering* semelle* фундамент* ростверк* 基础 承台 基礎""",
    Word.PILE: """pancang sumuran strauss borepile* boredpile* minipile* pile piles caisson* pilote* estaca*
        *pfahl *paal pieu pieux свая сваи 桩 杭""",
    Word.STAIR: """tangga bordes stair stairs staircase stringer* landing ramp ramps escalera* escada*
        escalier* *treppe* rampa rampe лестниц* 楼梯 坡道 階段""",
    Word.CONFINING: """praktis kp latei latai latiu ring_balok ring_balk ringbalk ringbalok ring_beam* balok_ring
        lintel* bond_beam* tie_column* confining castillo* dala ringanker sturz перемычк* 构造柱 圈梁 过梁""",
    Word.PARTITION: """partisi sekat pagar partition* drywall cubicle* fence non_structural nonstructural non_struktur*
        tabique* *trennwand перегородк* 隔墙""",
    Word.CLADDING: """fasad kisi parapet* cladding casing curtain mullion* glazing louvre* louver* facade* fassade*
        sunshad* 幕墙 女儿墙""",
    Word.FINISH: """finishing lisplang* listplank* plafon* finish finishes trim sweep cornice* coping skirting fascia
        gutter* ceiling* slab_edge acabado* *belag отделк* 饰 散水 边缘 面层""",
    Word.RAILING: "railing* handrail* guardrail* balust* barandilla* *gelander огражден* 栏杆",
    Word.PLANT: "mesin tangki tandon toren genset machine* tank tanks generator equipment chiller pump planter",
    Word.VOID: "void voids voidformer* cobiax caseton* bovedilla* cubeta* hohlkorper* aussparung* uitsparing*",
    Word.TEMPORARY: "bekisting perancah formwork scaffold* shuttering encofrado* *schalung coffrage* опалубк* 脚手架",
    Word.NOT_BUILDING: """pohon tanaman mobil orang meja kursi lemari tree trees shrub* car cars vehicle* person people
        furniture table chair* sofa bed desk terrain topo* origin nulpunt marker geo_reference* survey_point
        base_point model_text""",
    Word.REINFORCED: """bertulang cor reinforced rc cast in_situ insitu stahlbeton stb ortbeton armado arme gewapend
        железобетон* монолит* 钢筋 现浇 现场浇 鉄筋""",
}


def plain(text: str) -> str:
    """In lower case, without accents."""
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFC", _ACCENT.sub("", unicodedata.normalize("NFKD", text.casefold())))


def letters(text: str) -> str:
    """Only the words, so that names which differ by a number are looked up once."""
    return _NOT_WORDS.sub(" ", plain(text))


def vocabulary(words: str) -> re.Pattern[str]:
    """Words that end alike share one test of their ends, which makes the pattern quick to compile and to search."""
    bodies = defaultdict(list)
    for word in plain(words).split():
        before = f"(?<!{_LETTER.pattern})" if _LETTER.match(word[0]) else ""
        after = f"(?!{_LETTER.pattern})" if _LETTER.match(word[-1]) else ""
        bodies[before, after].append(word.strip("*").replace("_", " "))
    return re.compile("|".join(f"{before}(?:{'|'.join(alike)}){after}" for (before, after), alike in bodies.items()))


_PATTERNS = {word: vocabulary(words) for word, words in _VOCABULARY.items()}


@lru_cache(maxsize=8192)
def words_in(plain_letters: str) -> frozenset[Word]:
    return frozenset(word for word, pattern in _PATTERNS.items() if pattern.search(plain_letters))
