-- Starts horntype for Prolog files in Neovim 0.7 and later. Copy it to ~/.config/nvim/plugin/.

-- Neovim otherwise guesses between Perl and Prolog.
vim.g.filetype_pl = "prolog"

local function root_of(file)
  local around = vim.fn.fnamemodify(file, ":p:h")
  local folder, below = around, nil
  while folder ~= below do
    for _, mark in ipairs({ "horntype.toml", "pack.pl", ".git" }) do
      if vim.fn.getftype(folder .. "/" .. mark) ~= "" then
        return folder
      end
    end
    folder, below = vim.fn.fnamemodify(folder, ":h"), folder
  end
  return around
end

local clients = {}

vim.api.nvim_create_autocmd("FileType", {
  pattern = "prolog",
  callback = function(event)
    local root = root_of(event.file)
    local config = { name = "horntype", cmd = { "horntype", "lsp" }, root_dir = root }
    if vim.lsp.start then
      vim.lsp.start(config)
    else
      clients[root] = clients[root] or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, clients[root])
    end
    if type(vim.lsp.inlay_hint) == "table" then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    end
    local keys = { K = "hover", gd = "definition", grr = "references", gO = "document_symbol", gra = "code_action" }
    for key, action in pairs(keys) do
      vim.keymap.set("n", key, vim.lsp.buf[action], { buffer = event.buf })
    end
  end,
})
