program Garbled;
var x, y: integer;
begin
  x := 1;
  y := x + * ) 7 7 of ( 3;      { no model mends this }
  write(x, y)
end.
