LAW(elastic, Elastic)
