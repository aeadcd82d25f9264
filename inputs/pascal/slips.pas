program Slips;
var total, i: integer;
begin
  total := 0                    { a semicolon is missing }
  i := 1;
  whlie i <= 10 do i := i + 1;  { a misspelt keyword }
  for i := 1 do 10 do           { the wrong keyword }
    total := (total + i)) * 2;  { one bracket too many }
  if total > then 50 write(i)   { two tokens swapped }
end.
