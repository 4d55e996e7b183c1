"""The one line with which a notebook installs the library, as Colab or a hub needs."""

from oddsratio_lib import __version__

ZIP = "odds-ratio-notebooks.zip"
WHEEL = f"oddsratio_lib-{__version__}-py3-none-any.whl"
EXTRAS = "[notebook,files]"


def line(site: str) -> str:
    """From the site if it has an address, and otherwise from beside the notebook."""
    if site:
        return f'%pip install "oddsratio-lib{EXTRAS} @ {site}notebooks/{WHEEL}"'
    return f'%pip install "./{WHEEL}{EXTRAS}"'


def guard(site: str) -> str:
    """The code of a notebook's first cell, which stops it if the library is absent."""
    upload = f"Upload {WHEEL}, from the book's page 'Running the notebooks'."
    steps = [
        "This notebook needs the book's library.",
        *([] if site else [upload]),
        "Run this line in a new cell, and then run all the cells again:",
        "",
        line(site),
        "",
        f"On your own computer, follow the README in {ZIP} instead.",
    ]
    listing = "".join(f"        {x!r},\n" for x in steps)
    return f"""# Is the book's library installed?
from importlib.util import find_spec

if find_spec("oddsratio_lib") is None:
    steps = [
{listing}    ]
    raise ModuleNotFoundError("\\n".join(steps))"""


def steps(site: str) -> str:
    """The same, as a step of the page on running the notebooks."""
    wheel = f'<a href="../notebooks/{WHEEL}">{WHEEL}</a>'
    upload = f"Download {wheel}, and upload it to the notebook's folder. Then put"
    return f"""3. {"Put" if site else upload} this line in a new cell, and run it.

   ```text
   {line(site)}
   ```"""
