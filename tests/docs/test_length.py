from manual.pages import DOCS


def words_under(folder):
    """As `wc -w` counts them."""
    return sum(len(page.read_text("utf-8").split()) for page in folder.rglob("*.md"))


def test_the_installers_path_is_under_5000_words():
    assert 0 < words_under(DOCS / "install") < 5000


def test_the_whole_manual_is_no_longer_with_the_readme_than_that_of_release_0_1_0():
    assert words_under(DOCS) + len((DOCS.parent / "README.md").read_text("utf-8").split()) <= 27_074
