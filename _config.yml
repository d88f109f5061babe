title: Restoring a DC network
author: the dcrecon project
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, my-book, node_modules, "**.ipynb_checkpoints"]
bibtex_bibfiles: [book/references.bib]

execute:
  execute_notebooks: force  # `tasks.py book` uses a cache instead, which also watches lib/
  timeout: 600
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

html:
  baseurl: ""  # the site's address: with it, a downloaded notebook gets the library from there

repository:
  url: ""  # the book's GitHub address: with it, chapters open on Binder and Colab
  branch: main

sphinx:
  recursive_update: true  # or the theme options below would replace the repository above
  local_extensions:
    tools.site.sphinx_ext: .
  config:
    # In place of Jupyter Book's list, whose sphinx_thebe puts a failing script on every page.
    extensions:
      - myst_nb
      - jupyter_book
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_external_toc
      - sphinxcontrib.bibtex
      - sphinx-mathjax-offline
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - tools.site.sphinx_ext
      - tools.site.page_ext
      - tools.site.mentions_ext
      - tools.site.search_ext
    html_theme_options:
      navbar_persistent: []  # or the page has two search bars
      secondary_sidebar_items: []
      use_fullscreen_button: false
      back_to_top_button: false  # it would float over the widgets
    html_context:
      default_mode: auto
    html_use_index: false  # the glossary and the search are the index
    html_domain_indices: false
    add_module_names: false
    autodoc_member_order: bysource
    autodoc_typehints: none
    nitpick_ignore_regex: [["py:class", ".*"]]  # a type in a docstring is prose, not a link
    napoleon_use_ivar: true
    napoleon_use_param: false
    napoleon_use_rtype: false
    myst_heading_anchors: 3
    bibtex_cite_id: "{key}"
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    # Widgets bring their own HTML form, which needs no kernel and nothing from another site.
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides: [[html, "application/vnd.jupyter.widget-view+json", null]]
