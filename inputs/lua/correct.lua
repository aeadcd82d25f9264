-- The steps that Collatz's sequence takes to reach 1.
local function steps(n)
  local count = 0
  while n ~= 1 do
    if n % 2 == 0 then n = n // 2 else n = 3 * n + 1 end
    count = count + 1
  end
  return count
end

print("27 takes " .. steps(27) .. " steps")
