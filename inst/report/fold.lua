-- In HTML, a block of class "folded" opens at a click on its first heading.
function Div(block)
  if not (FORMAT:match("html") and block.classes:includes("folded")) then
    return nil
  end
  local content = block.content
  table.insert(content, 2, pandoc.RawBlock("html", "</summary>"))
  table.insert(content, 1, pandoc.RawBlock("html", "<details><summary>"))
  table.insert(content, pandoc.RawBlock("html", "</details>"))
  return content
end
