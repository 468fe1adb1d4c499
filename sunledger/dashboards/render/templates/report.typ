// Sets a report that pdf.py describes in JSON. Its strings are shown as they are, never evaluated.
#let report = json(bytes(sys.inputs.report))

#let (ink, soft, hair) = (rgb("#1f2933"), rgb("#52606d"), 0.4pt + rgb("#cbd2d9"))
#let tones = (good: rgb("#00734f"), watch: rgb("#8f5b00"), bad: rgb("#b03a00"), unknown: soft)
#let small = text.with(size: 8.5pt, fill: soft)
#let mono = text.with(font: "DejaVu Sans Mono", size: 7pt)
#let simulated = if report.simulated { text(fill: rgb("#5c2a78"), weight: "bold")[Simulated data] }

#set document(title: report.title + ": " + report.subtitle, date: none)
#set text(font: "Libertinus Serif", size: 10.5pt, fill: ink, lang: "en")
#set par(leading: 0.55em, spacing: 0.9em)
#let margin = (x: 20mm, top: 18mm, bottom: 24mm)
#set page(
  paper: "a4",
  margin: margin,
  footer: context small(grid(
    columns: (1fr, auto),
    gutter: 12pt,
    [#if report.simulated [#simulated ·] #report.title · #report.subtitle #for credit in report.credits [\ #credit]],
    [sunledger #report.version · #counter(page).display("1 / 1", both: true)],
  )),
)
#show regex("k?Wh?/m²"): box
#show heading: set block(above: 20pt, below: 9pt)
#show heading: set text(size: 13.5pt)
#let subheading(title) = block(sticky: true, above: 13pt, below: 7pt, strong(title))

// Each of these sets one block. `mark(row)` is a place before that row at which a page may end, or with none the end.
#let paragraph(b, mark) = {
  let body = b.text + if not b.sticky { mark(none) }
  if b.style == "heading" { subheading(body) }
  else if b.style == "note" { block(small(body)) }
  else if b.style == "notice" {
    block(sticky: b.sticky, fill: rgb("#eef1f4"), inset: 7pt, radius: 3pt, width: 100%, body)
  }
  else { block(sticky: b.sticky, body) }
}

#let banner(b, mark) = {
  let tone = tones.at(b.tone)
  block(fill: tone.lighten(93%), inset: 10pt, radius: 3pt, width: 100%, breakable: false, sticky: true)[
    #text(size: 13pt, weight: "bold", fill: tone, b.headline)
    #if b.detail != "" [\ #b.detail]
  ]
}

#let tiles(b, mark) = block(breakable: false, above: 12pt, below: 14pt, grid(
  columns: (1fr,) * b.tiles.len(),
  column-gutter: 12pt,
  row-gutter: 6pt,
  ..b.tiles.map(tile => small(tile.label)),
  ..b.tiles.map(tile => [#text(size: 18pt, tile.value) #tile.unit]),
  ..b.tiles.map(tile => small(tile.detail)),
) + mark(none))

#let actions(b, mark) = block(table(
  columns: (auto, 1fr, auto),
  align: (left, left, right),
  stroke: (x, y) => if y > 0 { (top: hair) },
  ..b.actions.enumerate().map(((index, action)) => (
    str(index + 1),
    [#strong(action.title) #h(4pt) #small(action.when) \ #action.text],
    [#strong(action.cost)#if action.worth != "" [\ #small(action.worth)]],
  )).flatten().map(body => table.cell(breakable: false, body)),
) + mark(none))

#let cell(c) = {
  // A zero-width space lets a long path or hash wrap.
  let shown = if c.code and c.text.len() > 64 { c.text.clusters().chunks(16).map(array.join).join("\u{200b}") } else { c.text }
  if c.code { mono(shown) }
  else if c.tone != none { text(fill: tones.at(c.tone), weight: "bold", shown) }
  else { shown }
  if c.detail != "" [\ #if c.code { mono(fill: soft, c.detail) } else { small(c.detail) }]
}

#let tabulate(b, mark) = {
  let kinds = b.align.clusters()
  let stretched = if "w" in kinds { "w" } else { "r" }
  if b.title != "" { subheading(b.title) }
  let sides = kinds.map(kind => if kind == "r" { right } else { left })
  set text(size: 9.5pt)
  set table.cell(breakable: false)
  block(breakable: b.breakable, table(
    columns: kinds.map(kind => if kind == stretched { 1fr } else { auto }),
    align: sides.map(side => side + top),
    inset: range(kinds.len()).map(x => (y: 3pt, left: if x > 0 { 10pt } else { 0pt })),
    stroke: (bottom: hair, rest: none),
    table.header(..b.header.zip(sides).map(((title, side)) => table.cell(align: side + bottom, small(title)))),
    ..for (y, row) in b.rows.enumerate() {
      let start = if b.breakable { mark(y) }
      if type(row.first()) == str { (start + row.first(), ..row.slice(1)) }
      else { row.enumerate().map(((x, c)) => table.cell(breakable: c.breakable, if x == 0 { start } + cell(c))) }
    },
  ) + mark(none))
}

#let chart(c) = {
  let (left-edge, width, height) = (c.gutter * 1pt, c.width * 1pt, c.height * 1pt)
  let label(x, y, w, side, body) = place(
    dx: x, dy: y - 6pt, box(width: w, height: 12pt, align(side + horizon, text(size: 8pt, fill: soft, body))),
  )
  (
    strong(c.title),
    small(c.legend.map(((svg, name)) => box[#box(image(bytes(svg), height: 7pt)) #name]).join(h(7pt))),
    box(width: 100%, height: height + if c.x.title == "" { 15pt } else { 26pt }, {
      place(dx: left-edge, image(bytes(c.svg), width: width, height: height, alt: c.title))
      for (at, name) in c.y.ticks { label(0pt, height - at * 1pt, left-edge - 4pt, right, name) }
      for (at, name) in c.x.ticks { label(left-edge + at * 1pt - 30pt, height + 8pt, 60pt, center, name) }
      label(left-edge, height + 19pt, width, center, c.x.title)
      place(horizon, dx: 3pt - 0.7 * height, dy: -8pt, rotate(-90deg, box(
        width: 1.4 * height, align(center, text(size: 8pt, fill: soft, c.y.title)),
      )))
    }),
    small(c.reading),
  )
}

#let charts(b, mark) = block(breakable: false, above: 14pt, below: 14pt, {
  let parts = b.charts.map(chart)
  grid(
    columns: (1fr,) * parts.len(),
    column-gutter: 16pt,
    row-gutter: (6pt, 9pt, 3pt),
    ..range(4).map(row => parts.map(part => part.at(row))).flatten(),
  )
  mark(none)
})

#text(size: 21pt, weight: "bold", report.title) #h(8pt) #simulated \
#v(-3pt)
#text(size: 12pt, fill: soft, report.subtitle)
#v(4pt)

#let setters = (Text: paragraph, Banner: banner, Tiles: tiles, Actions: actions, Table: tabulate, Charts: charts)

// pdf.py calls this, with the place that paging.py has chosen for the last page to begin.
#let typeset(cut: none) = {
  for (index, b) in report.blocks.enumerate() {
    let mark(row) = [#metadata((block: index, row: row))<mark>]
    if b.kind == "Heading" { heading(b.text) }
    else if index != cut.block { setters.at(b.kind)(b, mark) }
    else if cut.row == none { setters.at(b.kind)(b, mark); pagebreak() }
    else {
      tabulate(b + (rows: b.rows.slice(0, cut.row)), mark)
      pagebreak()
      tabulate(b + (rows: b.rows.slice(cut.row), title: ""), mark)
    }
  }
  context [#metadata(query(<mark>).map(mark => {
    let at = mark.location().position()
    mark.value + (page: at.page, fill: (at.y - margin.top) / (297mm - margin.top - margin.bottom))
  }))<marks>]
}

