-- The `end` of the first `if` is missing, which shows only on the last line.
local function clamp(x, low, high)
  if x < low then
    x = low
  if x > high then
    x = high
  end
  return x
end

local function mean(a, b)
  return (a + b) / 2
end

print(clamp(mean(3, 12), 0, 5))
