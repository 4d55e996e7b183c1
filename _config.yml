title: The Odds Ratio
author: the authors of The Odds Ratio
copyright: "2026"
html:
  baseurl: ""  # where the site is published, such as https://example.org/odds-ratio/
exclude_patterns: [_build, node_modules, ".*", "**/.ipynb_checkpoints", oddsratio_lib, tests, README.md, book/assignments, book/quizzes, my-notebooks]
execute:
  execute_notebooks: "off"  # the stored outputs are shown; `make test` proves them current
parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]
bibtex_bibfiles: [book/refs.bib]
sphinx:
  local_extensions:
    book._ext.back_matter: .
  config:
    # Listed in full to leave out sphinx_thebe, whose script throws an error on every page.
    extensions:
      - myst_nb
      - jupyter_book
      - sphinx_external_toc
      - sphinx_book_theme
      - sphinx_design
      - sphinx_togglebutton
      - sphinx_copybutton
      - sphinx_comments
      - sphinxcontrib.bibtex
      - sphinx_exercise
      - sphinx_proof
      - sphinx-mathjax-offline
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - book._ext.back_matter
      - book._ext.chapter_numbers
      - book._ext.downloads
      - book._ext.explorer_frames
      - book._ext.findable
      - book._ext.problems
      - book._ext.reference
      - book._ext.search
    autodoc_typehints: none
    autodoc_member_order: bysource
    add_module_names: false
    default_role: code
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_merge_streams: true  # or a slow cell's printing is split between boxes
    napoleon_use_param: false
    napoleon_use_rtype: false
    nitpick_ignore_regex: [["py:.*", ".*"]]  # a docstring's types are words, not links
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    html_theme_options:
      navbar_persistent: []  # with the default, the menu button does nothing on a phone
      home_page_in_toc: true
      footer_content_items: [author.html, copyright.html, edition.html]
      use_download_button: false  # book._ext.downloads offers the students' notebooks instead
    mathjax3_config:
      options: {menuOptions: {settings: {inTabOrder: false}}}  # or each formula is a tab stop
    html_copy_source: false
    html_favicon: book/_static/favicon.svg
    templates_path: [book/_templates]
    copybutton_prompt_text: '>>> |\.\.\. '
    copybutton_prompt_is_regexp: true
    html_static_path: [book/_static]
    html_css_files: [book.css, fit.css, problems.css, dark.css, calculator/calculator.css]
    html_js_files: [explorer.js, fit.js, problems.js, reader.js]
