-- A missing `then` and a misspelt `do`.
local function largest(list)
  local best = list[1]
  for i = 2, #list od
    if list[i] > best
      best = list[i]
    end
  end
  return best
end
