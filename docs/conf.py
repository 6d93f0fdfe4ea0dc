"""Sphinx's settings. From the project's root: sphinx-build -W -c docs . build/site

The site mirrors the repository, with the README as its front page, so the same links work in both.
"""

import re
import shutil
from pathlib import Path

import polyrel

project = "polyrel"
release = polyrel.__version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "examples/*.ipynb"]
exclude_patterns = [".*", "build"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes = False  # they would turn the -- of an edge or an option into a dash

# The notebook is kept without outputs, and run for the site, so that they cannot grow stale.
nb_execution_mode = "force"
nb_execution_raise_on_error = True
nb_execution_timeout = 300

default_role = "py:obj"
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_custom_sections = [("Attributes", "params_style")]  # a line may name several
napoleon_use_param = False
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"polyrel {release}"
html_theme_options = {"top_of_page_buttons": []}
html_static_path = html_css_files = ["site.css"]
html_math_renderer = "mathml"
html_copy_source = html_show_copyright = html_show_sphinx = False

TABLE_OF_PAGES = re.compile(r"^\| (.+?) \|.*\n\|---.*\n((?:\| \[.*\n)+)", re.MULTILINE)


def setup(app):
    app.connect("source-read", list_pages)
    app.connect("source-read", trim_doctests)
    app.connect("autodoc-skip-member", skip_bare_fields)
    app.connect("autodoc-process-signature", hide_private_constructors)
    app.connect("build-finished", copy_front_page)
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))


def list_pages(app, page, source):
    """The README's tables of pages are also the site's menu."""
    if page == root_doc:
        for caption, table in TABLE_OF_PAGES.findall(source[0]):
            links = re.findall(r"^\| \[(.+?)\]\((.+?)\.(?:md|ipynb)\)", table, re.MULTILINE)
            entries = "".join(f"{title} <{path}>\n" for title, path in links)
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"


def trim_doctests(app, page, source):
    """Only doctest needs the blank line before a closing fence."""
    source[0] = source[0].replace("\n\n```\n", "\n```\n")


def skip_bare_fields(app, what, name, member, skip, options):
    """A named tuple's fields are in its signature, and have no docstring of their own."""
    return True if str(member.__doc__).startswith("Alias for field") else None


def hide_private_constructors(app, what, name, member, options, signature, returns):
    return ("", None) if what == "class" and "Get one from" in member.__doc__ else None


def copy_front_page(app, error):
    if not error and app.builder.format == "html":
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def write_mathml(writer, node):
    """Browsers draw MathML themselves, so formulas need no script, font or network."""
    from docutils import nodes
    from latex2mathml.converter import convert

    display = "block" if isinstance(node, nodes.math_block) else "inline"
    writer.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode
