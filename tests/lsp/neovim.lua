-- Sees the mark in the open model, applies its quick fix, sees the mark clear, and saves.

local function wait(what, condition)
  assert(vim.wait(60000, condition, 20), "timed out waiting for " .. what)
end

local ok, failure = pcall(function()
  wait("the mark", function() return #vim.diagnostic.get(0) == 1 end)
  local mark = vim.diagnostic.get(0)[1]
  local marked = vim.fn.getline(mark.lnum + 1):sub(mark.col + 1, mark.end_col)
  assert(marked == "lnik", "the mark is on " .. marked)

  vim.ui.select = function(actions, _, choose) choose(actions[1], 1) end
  vim.api.nvim_win_set_cursor(0, { mark.lnum + 1, mark.col })
  vim.lsp.buf.code_action()
  wait("the mark to clear", function() return #vim.diagnostic.get(0) == 0 end)
  vim.cmd("write")
end)
if not ok then
  io.stderr:write(failure)
end
vim.cmd(ok and "quitall" or "cquit")
