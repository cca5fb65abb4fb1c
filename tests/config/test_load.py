import pytest

from windpipe.config.load import load_config
from windpipe.errors import ConfigError

CONFIG = """\
sites:
  - name: Höhe
    weibull: {c: 8.25, k: 2}
    height: 50
    shear: {alpha: 0.20}
turbines:
  - {name: V112, catalogue: V112/3000, hub_heights: [94]}
"""


@pytest.fixture
def load(tmp_path):
    def loaded(text, encoding="utf-8"):
        (tmp_path / "c.yaml").write_bytes(text.encode(encoding))
        return load_config(tmp_path / "c.yaml")

    return loaded


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_config_saved_another_way_is_the_same_config(load, encoding, line_end):
    site = load(CONFIG.replace("\n", line_end), encoding).sites[0]
    assert (site.name, site.weibull.c, site.height, site.shear.alpha) == ("Höhe", 8.25, 50, 0.2)


@pytest.mark.parametrize("name", ["007", "1.10", "no", "2024-01-01", "12:30", "1e3", "42", "0.5"])
def test_a_name_stays_as_it_was_typed(load, name):
    assert load(CONFIG.replace("Höhe", name)).sites[0].name == name


@pytest.mark.parametrize(("typed", "height"), [("050", 50), ("5e1", 50), ("'50'", 50), ("50.", 50)])
def test_a_number_is_decimal_however_it_is_typed(load, typed, height):
    assert load(CONFIG.replace("height: 50", f"height: {typed}")).sites[0].height == height


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("    height", "    heigth", 'line 4: site "Höhe", heigth: unknown key "heigth". Did you mean "height"?'),
        ("alpha", "alfa", 'Did you mean "alpha"?'),
        ("hub_heights", "hub_height", 'Did you mean "hub_heights"?'),
        ("sites:", "losses: {wakes: 0.1}\nsites:", 'Did you mean "wake"?'),
        ("sites:", "losses: {wake: 1}\nsites:", "line 1: losses, wake: 1 is 100%"),
        ("sites:", "losses: {wake: 120%}\nsites:", "under 100%"),
        ("height: 50", "height: 50\n    height: 60", 'line 5: the key "height" is given twice'),
        ("height: 50", "height: -5", "greater than 0"),
        ("height: 50", "height: 50,5", "valid number"),
        ("height: 50", "height: true", "not true or false"),
        ("height: 50", "height: .nan", "valid number"),
        ("    height: 50\n", "", "add height"),
        ("{alpha: 0.20}", "{alpha: 0.2, roughness: 0.1}", "keep one"),
        ("{alpha: 0.20}", "{law: log, alpha: 0.2}", "set law: power"),
        ("{alpha: 0.20}", "0.2", "expected keys with values"),
        ("{alpha: 0.20}", "{terrain: moon}", "'wooded'"),
        ("    height: 50", "\theight: 50", "line 4: this is not valid YAML"),
        ("height: 50", "height: !!python/name:os.getcwd", "not valid YAML"),
        ("height: 50", "height: 50\n    air_density: 1225", "kg/m³"),
        ("height: 50", "height: 50\n    turbines: [V113]", 'unknown turbine "V113"'),
        ("height: 50", "height: &a [*a]", "holds itself"),
        (CONFIG, "# nothing\n", "is empty"),
        (CONFIG, "just text", "expected keys"),
    ],
)
def test_a_mistake_is_named_with_its_place_and_cure(load, old, new, message):
    with pytest.raises(ConfigError) as error:
        load(CONFIG.replace(old, new))
    assert "c.yaml" in str(error.value)
    assert message in str(error.value)


def test_a_legacy_code_page_is_not_guessed(load):
    with pytest.raises(ConfigError, match=r"line 2: .*\nSave the config as UTF-8"):
        load(CONFIG, "cp1252")


def test_aliases_that_expand_without_bound_are_refused(load):
    levels = "".join(f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 12))
    with pytest.raises(ConfigError, match="aliases expand"):
        load("a0: &a0 [x]\n" + levels)


def test_a_site_overrides_the_shared_losses_key_by_key(load):
    config = load(
        "losses: {wake: 5%, electrical: 0.01}\n" + CONFIG.replace("height: 50", "height: 50\n    losses: {wake: 0}")
    )
    losses = config.for_site(config.sites[0]).site.losses
    assert (losses.wake, losses.electrical, losses.availability) == (0, 0.01, None)


def test_a_legacy_code_page_in_a_comment_does_no_harm(load):
    assert load("# Höhe in m\n" + CONFIG.replace("Höhe", "ridge"), "cp1252").sites[0].name == "ridge"
