import pytest

from refnb import InputError
from refnb.files.tables.encoding import decode

NAMES = {
    "cp1252": "Kühlschrank|Gefriertruhe groß|Größe 2|Réfrigérateur|Congélateur à glace|Cámara frío|Año|"
    "Ø 0,8|Máquina de refrigeração|Kjøleskap|Jääkaappi|KÜHLTRUHE|É|Bac à glace|"
    "Café – bar|5 €|Müller’s|Lië Gâvî-Neçbînü|½ hp",
    "cp1251": "Ларь|Холодильник|морозильный ларь|ШКАФ|Витрина №3|Льдогенератор|Шафа холодильна|Опыт 1|"
    "тест|ВИТРИНА|Бирюса-10|Атлант ХМ 4010|Кондиционер|Їдальня|Нени Зинузе|Да",
    "gbk": "冰箱|冷柜|空调|制冰机|样机一号|展示柜A|卧式冷冻柜|毛细管（长）|测试1|"
    "饮料冷藏柜|窗式空调|除湿机|菠戴僚劳|小冰箱",
    "cp1250": "Chłodziarka|Zamrażarka skrzyniowa",
    "cp932": "冷蔵庫|エアコン|製氷機テスト",
}


@pytest.mark.parametrize("degrees", ["°C", "K"])
@pytest.mark.parametrize(
    ("codec", "name"), [(codec, name) for codec, names in NAMES.items() for name in names.split("|")]
)
def test_one_name_is_enough_to_tell_the_code_page(codec, name, degrees):
    text = f"name,t_cond [{degrees}]\n{name},45\n"
    assert decode(text.encode(codec)).text == text


@pytest.mark.parametrize(
    ("codec", "text"),
    [
        *((codec, "t [°C]") for codec in ("cp1252", "cp1251", "gbk", "cp932", "cp949", "mac_roman", "cp850")),
        *((codec, "roughness [µm]") for codec in ("cp1252", "cp1251")),
        ("gbk", "roughness [μm],t [℃]"),
        ("cp1251", "t [°С],d [мм]"),
        ("cp949", "냉장고,t [°C]"),
        ("mac_roman", "Kühlschrank,t [°C]"),
    ],
)
def test_units_in_a_header(codec, text):
    assert decode(text.encode(codec)).text == text


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_is_no_guess(codec):
    text = "name,t [°C]\n冰箱 Ларь,45\n"
    assert decode(text.encode(codec))[::2] == (text, "")


def test_utf_8_with_a_stray_byte():
    assert decode("t [°C]\n".encode() + "Kühler".encode("cp1252")).text == "t [°C]\nKühler"


def test_a_named_encoding_wins():
    assert decode("Ψυγείο".encode("cp1253"), "cp1253").text == "Ψυγείο"


@pytest.mark.parametrize(("data", "codec"), [(b"a", "klingon"), (b"a", "hex"), (b"\xff\xfea", None)])
def test_undecodable(data, codec):
    with pytest.raises(InputError):
        decode(data, codec)
