-- A user's session in Neovim, after the setup from docs/editors.md. test_neovim.py runs it.
local PATIENCE = 120000

local function wait_for(what, condition)
  assert(vim.wait(PATIENCE, condition, 10), "no " .. what .. ": " .. vim.inspect(vim.diagnostic.get(0)))
end

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. text, "c") > 0, text)
end

local function ask(method, params)
  local _, reply = next(vim.lsp.buf_request_sync(0, method, params, PATIENCE))
  return reply.result
end

local function at_cursor()
  return vim.lsp.util.make_position_params(0, "utf-16")
end

vim.cmd("edit count.kad")
assert(vim.bo.filetype == "kad")
for text, group in pairs({
  var = "kadDeclaration", WHILE = "kadStatement", invariant = "kadAnnotation", ["10"] = "kadNumber",
  ["≔"] = "kadOperator", ["𝑦"] = "kadComment", total = "",
}) do
  go_to(text)
  local found = vim.fn.synIDattr(vim.fn.synID(vim.fn.line("."), vim.fn.col("."), 1), "name")
  assert(found == group, text .. " is highlighted as " .. found)
end

wait_for("diagnosis", function() return #errors() > 0 end)
assert(errors()[1].message:find("postcondition"), errors()[1].message)

go_to("total ≔ total")
local hover = ask("textDocument/hover", at_cursor()).contents.value
assert(hover:find("var total : 0..40", 1, true) and hover:find("wlp before line 5"), hover)

local place = ask("textDocument/definition", at_cursor())
assert(place.range.start.line == 0 and place.range.start.character == 7, vim.inspect(place))

local params = vim.lsp.util.make_range_params(0, "utf-16")
params.context = { diagnostics = {} }
local actions = ask("textDocument/codeAction", params)
assert(#actions == 1, vim.inspect(actions))
vim.lsp.util.apply_workspace_edit(actions[1].edit, "utf-16")
wait_for("proof after the repair", function() return #errors() == 0 end)
vim.cmd("write")

go_to("total ≔ total")
vim.cmd("normal! ix")
wait_for("error while typing", function() return #errors() == 1 end)
assert(errors()[1].lnum == 4 and errors()[1].col == vim.fn.col(".") - 1, vim.inspect(errors()))
print("session complete")
