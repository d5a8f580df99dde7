-- Edits main.pl as a user would, and writes what Neovim then shows to seen.json.
local seen = {}

local function errors()
  return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
end

local function await(what, is_there)
  assert(vim.wait(20000, is_there, 20), "Neovim never showed " .. what)
end

local function type_keys(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "mx", false)
end

local function floating_window()
  for _, window in ipairs(vim.api.nvim_list_wins()) do
    if vim.api.nvim_win_get_config(window).relative ~= "" then
      return window
    end
  end
end

local function hover()
  type_keys("K")
  await("a hover", floating_window)
  local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(floating_window()), 0, -1, false)
  vim.api.nvim_win_close(floating_window(), true)
  return table.concat(lines, "\n")
end

local function session()
  await("an error", function() return #errors() == 1 end)
  seen.marked = vim.fn.getline(errors()[1].lnum + 1):sub(errors()[1].col + 1, errors()[1].end_col)

  vim.ui.select = function(items, _, choose) choose(items[1], 1) end
  type_keys("/sqare<CR>gra")
  await("the fix", function() return #errors() == 0 end)
  seen.mended = vim.fn.getline(2)

  type_keys("0/area<CR>")
  seen.predicate = hover()
  type_keys("$FA")
  seen.variable = hover()

  type_keys("Gonext :- area(<Esc>")
  await("a syntax error", function() return #errors() == 1 end)
  seen.half_written = errors()[1].code

  type_keys("0fagd")
  await("the definition", function() return vim.fn.expand("%:t") == "shapes.pl" end)
  seen.definition = vim.fn.getline(".")

  type_keys("grr")
  await("the references", function() return #vim.fn.getqflist() > 0 end)
  seen.references = #vim.fn.getqflist()
end

seen.failure = select(2, pcall(session))
vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
vim.cmd("qall!")
